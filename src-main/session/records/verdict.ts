/**
 * A verdict: one part from each runner, all signed on the same call and the same commitments. A runner signs one
 * for a number, so while any runner is honest, all who read that number open the same shares. A keeper can still
 * hide a later verdict from someone, so every result carries its number.
 */
import { messageOf } from '../../../shared/errors.ts'
import { memoize } from '../../../shared/memoize.ts'
import type { Result } from '../../../shared/api/views.ts'
import { outputsFor, type Job } from '../../compute/job.ts'
import { openResult, type Opened } from '../../compute/result.ts'
import type { Computed } from '../../compute/run.ts'
import { parseFrame } from '../../network/json-frames.ts'
import { PeerFault } from '../../solver/channel.ts'
import { jobOf, runnersOf } from '../rules/call.ts'
import { timesOf } from '../rules/consent.ts'
import { hash, same } from './digest.ts'
import { meetingId, personId, unmasked } from '../rules/names.ts'
import type { Roster } from '../rules/roster.ts'
import type { Outcome } from '../model/outcome.ts'
import type { Send, SessionState } from '../model/state.ts'
import { trusteeLabel, type Terms } from '../model/terms.ts'
import type { Contents, Item } from './contents.ts'
import { openingsSchema, type Call, type EntryOf } from './entries.ts'
import { seal, unseal } from './hpke.ts'

type Part = EntryOf<'verdict'>
type Openings = Computed['openings']

/** So that the size of someone's sealed openings says nothing of the shares in them. */
const BYTES_PER_OPENING = 200

export interface Verdict {
  call: Call
  /** By runner. */
  parts: Item<'verdict'>[]
  /** The Send of one's own that it counts. */
  send?: Send
  /** Whether its signers can be believed about one's own times. See `isVouchedFor`. */
  vouched: boolean
}

const statementOf = memoize(({ call, proven, commitments }: Part) =>
  hash('verdict', call, proven, commitments),
)

const contextOf = (board: string, call: Call, writer: string, reader: string): Buffer =>
  Buffer.from(hash('parcel', board, call.run, call.number, writer, reader), 'hex')

const pick = (openings: Openings, names: string[]): Openings =>
  Object.fromEntries(names.map((name) => [name, openings[name]]))

/** A runner's part. `keys` has the key of each counted person, in the call's order. */
export async function sealPart(
  board: string,
  self: string,
  { call, job, keys, solveMs }: { call: Call; job: Job; keys: string[]; solveMs: number },
  { finished: proven, commitments, openings }: Computed,
): Promise<Part> {
  const sealedOpenings = call.counted.map(async ({ id, peer }, index) => {
    const names = outputsFor(job, id)
    const text = JSON.stringify(pick(openings, names)).padEnd(names.length * BYTES_PER_OPENING)
    return (await seal(keys[index], contextOf(board, call, self, peer), Buffer.from(text))).toString('base64')
  })
  // No participant has the empty id, so these are the outputs that someone who was left out may open.
  const common = pick(openings, outputsFor(job, ''))
  return {
    kind: 'verdict',
    call,
    proven,
    solveMs,
    commitments,
    common,
    sealedOpenings: await Promise.all(sealedOpenings),
  }
}

/**
 * Anyone with the link can write a verdict. One that counts one's answer needs the signature of everyone whom that
 * answer was entrusted to, and one that leaves one out needs those of all the plan's holders. They may have been
 * replaced since, so the organiser's will do too: it is the organiser who says who they are.
 */
function isAuthorised(
  { call, parts, send }: Verdict,
  { self, host }: SessionState,
  { places, plan }: Roster,
): boolean {
  const runners = runnersOf(call)
  const own = parts.find(({ writer }) => writer === self)
  if (own) return same(runnersOf(own.entry.call), runners)
  if (send) return send.sealedTo?.every((peer) => runners.includes(peer)) ?? false
  if (runners.includes(host)) return true
  if (plan.protocol === 'psyncbb') return false
  const holders = places.flatMap((place) => (place ? [place.peer ?? ''] : []))
  return holders.length >= 2 && holders.every((peer) => runners.includes(peer))
}

/**
 * A verdict can count one under a Send that is not known here, since another copy of this home may have made it. But so
 * can one that an organiser has made up. Its times are believed only if this identity signed it too, or if everyone
 * did to whom one of its envelopes was sealed.
 */
function isVouchedFor(runners: string[], { self, sends }: SessionState, contents: Contents): boolean {
  const onBoard = contents.of(self, 'answer')?.entry.sent?.sealedTo?.map(({ peer }) => peer)
  const entrusted = [[self], onBoard, ...sends.map(({ sealedTo }) => sealedTo)]
  return entrusted.some((holders) => holders?.every((peer) => runners.includes(peer)))
}

export function verdictsOn(
  state: SessionState,
  contents: Contents,
  roster: Roster,
): { unread: Verdict[]; disputed?: Verdict } {
  // A plan that was over has erased its key, and reads nothing until a Send gives it another.
  if (!state.keys.private) return { unread: [] }
  const read = new Set(state.decided?.map(({ number }) => number))
  const all = contents.all('verdict').filter(({ entry }) => !read.has(entry.call.number))
  const unread: Verdict[] = []
  let disputed: Verdict | undefined
  for (const { writer, entry } of all) {
    const { call } = entry
    const runners = runnersOf(call)
    if (writer !== runners[0] || new Set(runners).size < runners.length) continue
    const parts = runners.flatMap(
      (peer) => all.find((part) => part.writer === peer && part.entry.call.number === call.number) ?? [],
    )
    const own = call.counted.find(({ peer }) => peer === state.self)
    const send = state.sends.find(({ id }) => id === own?.send)
    const verdict = { call, parts, send, vouched: isVouchedFor(runners, state, contents) }
    if (parts.length < runners.length || !isAuthorised(verdict, state, roster)) continue
    if (parts.every((part) => statementOf(part.entry) === statementOf(entry))) unread.push(verdict)
    else if (call.number > Math.max(-1, ...read)) disputed = verdict
  }
  unread.sort((a, b) => a.call.number - b.call.number)
  return {
    unread,
    disputed:
      disputed && !unread.some(({ call }) => call.number > disputed.call.number) ? disputed : undefined,
  }
}

/** What the solver opened, in the names that this participant knows. */
export function resultOf(
  { status, meetings, nearest, suiting, proven }: Opened,
  { call, finished, stats }: { call: Call; finished: boolean; stats: Result['stats'] },
  { names, me, role }: SessionState,
  { plan, organiser }: Pick<Terms, 'plan' | 'organiser'>,
): Result {
  const shown = unmasked(plan, organiser, names)
  const named = <M extends { id: string; title: string }>(meeting: M): M => {
    const { id, title } = shown.meetings[plan.meetings.findIndex((each) => each.id === meeting.id)]
    return { ...meeting, id, title }
  }
  const hides = plan.hideGuests && role === 'guest'
  const left =
    call.counted.some(({ id }) => id === me) || call.skipped.includes(me)
      ? call.skipped
      : [...call.skipped, me]
  const skipped = left.filter((id) => !hides || id === me).map((id) => personId(names, id))
  const dropped = plan.meetings
    .filter(({ id }) => !call.meetings.some((each) => each.id === id))
    .filter(({ id }) => !hides || meetingId(names, id) !== id)
    .map(({ id }) => meetingId(names, id))
  return {
    status,
    // An exact search has proven its result unless it was stopped.
    proven: finished && (proven ?? true),
    finished: finished && proven === false ? true : undefined,
    meetings: meetings.map(named),
    skipped: skipped.length > 0 ? skipped : undefined,
    dropped: dropped.length > 0 ? dropped : undefined,
    nearest: nearest?.map(named),
    suiting: suiting?.map((id) => meetingId(names, id)),
    stats,
  }
}

/** By runner, what it sealed to this app. Undefined if the verdict counts no answer under this app's key, or is not vouched for. */
async function ownTextsIn(
  board: string,
  { self, keys }: SessionState,
  { call, parts, send, vouched }: Verdict,
): Promise<(Buffer | undefined)[] | undefined> {
  const index = call.counted.findIndex(({ peer }) => peer === self)
  if (index < 0 || !vouched) return undefined
  const texts = await Promise.all(
    parts.map(({ writer, entry }) =>
      unseal(
        keys,
        contextOf(board, call, writer, self),
        Buffer.from(entry.sealedOpenings[index] ?? '', 'base64'),
      ),
    ),
  )
  // A Send that is not known here was made by another copy of this home, or before one joined again with a new key.
  return send || texts.every(Boolean) ? texts : undefined
}

function openingsIn(text: Buffer | undefined, runner: number): Openings {
  const openings = text && parseFrame(openingsSchema, text)
  if (!openings) throw new PeerFault(runner, 'sent a share of the result that cannot be read')
  return openings
}

/** Opens one's own result, and checks it against the answers as they were sent. `fault` names what was wrong. */
export async function readVerdict(
  board: string,
  state: SessionState,
  terms: Terms,
  verdict: Verdict,
  stats: Result['stats'],
): Promise<{ outcome: Outcome; fault?: { own: string; published: string } }> {
  const { call, parts, send } = verdict
  const { proven: finished, commitments } = parts[0].entry
  const { prepared, me, names } = state
  const plan = send?.plan ?? terms.plan
  const ownTexts = plan.protocol === 'sealed' ? await ownTextsIn(board, state, verdict) : undefined
  const outcome = {
    number: call.number,
    round: call.round,
    answers: call.answers,
    counted: send !== undefined || ownTexts !== undefined,
    send: call.counted.find(({ peer }) => peer === state.self)?.send,
    people: call.counted.map(({ id }) => id),
  }
  const told = (opened: Opened): { outcome: Outcome } => ({
    outcome: { ...outcome, result: resultOf(opened, { call, finished, stats }, state, { ...terms, plan }) },
  })
  if (plan.protocol === 'psyncbb') {
    const own = prepared?.part.call.run === call.run ? prepared.result : undefined
    if (own) return { outcome: { ...outcome, result: { ...own, stats } } }
    return told({
      status: parts.every(({ entry }) => entry.scheduled) ? 'scheduled' : 'no-solution',
      meetings: [],
    })
  }
  try {
    const other = ({ id, times }: Call['meetings'][number]): boolean =>
      plan.meetings.some((meeting) => meeting.id === id && timesOf(meeting) !== times)
    if (send && call.meetings.some(other))
      throw new Error('The result is for other dates than those that you answered')
    const edition = call.counted.find(({ peer }) => peer === state.self)?.edition
    const answers = send?.editions.find((each) => each.edition === edition)?.answers
    const openings = ownTexts?.map(openingsIn) ?? parts.map(({ entry }) => entry.common)
    return told(openResult(jobOf(call, plan, terms), ownTexts ? me : '', answers, commitments, openings))
  } catch (error) {
    const words = ({ participants }: Terms['plan']): string => {
      if (!(error instanceof PeerFault)) return `${messageOf(error).replace(/\.$/, '')}.`
      const runner = call.runners[error.party]
      const index = terms.plan.participants.findIndex(({ id }) => id === runner)
      return `${participants[index]?.name ?? trusteeLabel(terms, runner) ?? 'A holder'} ${error.reason}.`
    }
    return {
      outcome,
      fault: { own: words(unmasked(terms.plan, terms.organiser, names)), published: words(terms.plan) },
    }
  }
}
