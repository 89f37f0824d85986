/** Opens one's own result from a verdict, and checks it against the answers as they were sent. */
import type { Result } from '../../../shared/api/views.ts'
import { messageOf } from '../../../shared/errors.ts'
import { openResult, type Opened } from '../../compute/result.ts'
import { PeerFault } from '../../solver/channel.ts'
import type { Call } from '../model/entries.ts'
import type { Outcome } from '../model/outcome.ts'
import type { Verdict } from '../model/overview.ts'
import type { SessionState } from '../model/state.ts'
import { trusteeLabel, type Terms } from '../model/terms.ts'
import { boardOf } from '../records/keys.ts'
import { parseOpenings, unsealOpenings } from '../records/verdict.ts'
import { jobOf } from '../rules/call.ts'
import { unmasked } from '../rules/names.ts'
import { resultOf } from '../rules/result.ts'
import { timesDigest } from '../rules/send/consent.ts'

/** What was wrong with a verdict: for one's own user, and for the board, where guests may be hidden. */
interface Fault {
  own: string
  published: string
}

export async function readVerdict(
  state: SessionState,
  terms: Terms,
  verdict: Verdict,
  stats: Result['stats'],
): Promise<{ outcome: Outcome; fault?: Fault }> {
  const { call, parts, send } = verdict
  const asSent = { ...terms, plan: send?.plan ?? terms.plan }
  const isSealed = asSent.plan.protocol === 'sealed'
  const ownTexts = isSealed ? await ownTextsIn(state, verdict) : undefined
  const outcome = {
    number: call.number,
    since: call.since,
    answers: call.answers,
    counted: send !== undefined || ownTexts !== undefined,
    send: call.counted.find(({ peer }) => peer === state.self)?.send,
    people: call.counted.map(({ id }) => id),
  }
  // Under psyncbb, a runner has its result from the protocol itself.
  const own = state.prepared?.part.call.run === call.run ? state.prepared.result : undefined
  if (own) return { outcome: { ...outcome, result: { ...own, stats } } }
  try {
    const opened = isSealed ? openSealed(state, asSent, verdict, ownTexts) : forOneLeftOut(verdict)
    const { finished } = parts[0].entry
    return { outcome: { ...outcome, result: resultOf(opened, { call, finished, stats }, state, asSent) } }
  } catch (error) {
    const shown = { ...terms, plan: unmasked(terms.plan, terms.organiser, state.names) }
    return {
      outcome,
      fault: { own: faultText(error, call, shown), published: faultText(error, call, terms) },
    }
  }
}

/** By runner, what it sealed to this app. Undefined if the verdict counts no answer under this app's key, or is not vouched for. */
async function ownTextsIn(
  state: SessionState,
  verdict: Verdict,
): Promise<(Buffer | undefined)[] | undefined> {
  const index = verdict.call.counted.findIndex(({ peer }) => peer === state.self)
  if (index < 0 || !verdict.vouched) return undefined
  const texts = await unsealOpenings(boardOf(state), state, verdict, index)
  // A Send that is not known here was made by another copy of this home, or before one joined again with a new key.
  return verdict.send || texts.every(Boolean) ? texts : undefined
}

function openSealed(
  { self, me }: SessionState,
  terms: Terms,
  { call, parts, send }: Verdict,
  ownTexts: (Buffer | undefined)[] | undefined,
): Opened {
  const hasOtherTimes = ({ id, times }: Call['meetings'][number]): boolean =>
    terms.plan.meetings.some((meeting) => meeting.id === id && timesDigest(meeting) !== times)
  if (send && call.meetings.some(hasOtherTimes))
    throw new Error('The result is for other dates than those that you answered')
  const edition = call.counted.find(({ peer }) => peer === self)?.edition
  const answers = send?.editions.find((each) => each.edition === edition)?.answers
  const openings = ownTexts?.map(parseOpenings) ?? parts.map(({ entry }) => entry.common)
  const job = jobOf(call, terms.plan, terms.organiser)
  return openResult(job, ownTexts ? me : '', answers, parts[0].entry.commitments, openings)
}

function forOneLeftOut({ parts }: Verdict): Opened {
  return { status: parts.every(({ entry }) => entry.scheduled) ? 'scheduled' : 'no-solution', meetings: [] }
}

function faultText(error: unknown, { runners }: Call, terms: Terms): string {
  if (!(error instanceof PeerFault)) return `${messageOf(error).replace(/\.$/, '')}.`
  const runner = runners[error.party]
  const name = terms.plan.participants.find(({ id }) => id === runner)?.name
  return `${name ?? trusteeLabel(terms, runner) ?? 'A holder'} ${error.reason}.`
}
