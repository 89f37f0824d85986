/**
 * What a session does next: a pure function of its situation. The shell carries out the step and asks again, so
 * nothing depends on a message arriving once, and a restart needs no recovery code. transcripts/ shows it at work.
 */
import type { Post } from '../model/contents.ts'
import type { Proposal } from '../model/entries.ts'
import type { Overview, Verdict } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import { isOnlyLooking, type SessionState } from '../model/state.ts'
import { expiryOf } from '../model/terms.ts'
import { same } from '../records/digest.ts'
import { piecesOf, type SealedShare, type Sealing } from '../records/envelope.ts'
import type { Note, NoteItem } from '../records/notes.ts'
import { caughtUp } from './catch-up.ts'
import { endOf, erasureOf } from './ending.ts'
import { mailNoteDue } from './mail-choices.ts'
import { personId } from './names.ts'
import { timesForOneself, timesToPassOn } from './new-device.ts'
import { isAgreed } from './outcomes.ts'
import { overviewOf } from './overview.ts'
import { postsDue } from './posts.ts'
import { sealingDue } from './send/posting.ts'
import { mayRun } from './send/standing.ts'

/** Cryptography that takes a moment. */
export type Task =
  | { type: 'open'; shares: SealedShare[]; notes: NoteItem[] }
  | { type: 'read'; verdict: Verdict }
  | { type: 'seal'; sealing: Sealing }
  | { type: 'note'; note: Note }

export type Step =
  /** A state is on disk before anything that follows from it is sent. */
  | { type: 'store'; state: SessionState }
  | { type: 'post'; posts: Post[] }
  | Task
  /** Until something happens, or `until` comes. With `run`, this app has all that it needs for that run. */
  | { type: 'wait'; until?: number; run?: Proposal }

/** `overview` follows from the situation. It is a parameter only so that the shell need not work it out twice. */
export function next(situation: Situation, overview = overviewOf(situation)): Step {
  const { state, opened, now } = situation

  // First, take in what the board says.
  const newer = caughtUp(situation, overview)
  if (newer !== state) return { type: 'store', state: newer }
  if (now >= endOf(state)) return { type: 'wait', until: erasureOf(state) }
  if (!overview || isOnlyLooking(state)) return { type: 'wait' }
  const isOpen = !state.closed && state.keys.private !== undefined

  // Open what is sealed to this app.
  const { sealed, missing } =
    isOpen && !isAgreed(state) ? sharesFor(situation, overview) : { sealed: [], missing: [] }
  const shares = sealed.filter(({ id }) => !opened.has(id))
  const notes = isOpen ? notesFor(situation).filter(({ id }) => !opened.has(id)) : []
  if (shares.length + notes.length > 0) return { type: 'open', shares, notes }

  // Bring one's own records on the board up to date.
  const spoilt = sealed.flatMap(({ id }) => (opened.get(id) ? [] : id))
  const posts = postsDue(situation, overview, { missing, spoilt })
  if (posts.length > 0) return { type: 'post', posts }
  if (!isOpen) return { type: 'wait', until: endOf(state) }

  // Read a result, and seal what is due to others.
  const [verdict] = overview.unread
  if (verdict) return { type: 'read', verdict }
  const note =
    introductionDue(situation, overview) ??
    mailNoteDue(situation, overview) ??
    timesToPassOn(situation, overview)
  if (note) return { type: 'note', note }
  const sealing = sealingDue(situation, overview)
  if (sealing) return { type: 'seal', sealing }

  // Nothing is left but to wait, perhaps for the other runners.
  const instants = [overview.plan.deadline ?? Infinity, expiryOf(overview.terms) + 1, endOf(state)]
  return {
    type: 'wait',
    until: Math.min(...instants.filter((instant) => instant > now)),
    run: runDue(situation, overview),
  }
}

/** The shares that are sealed to this app, and the answers whose share is not on the board. */
function sharesFor(
  { state, contents, present }: Situation,
  { seats }: Overview,
): { sealed: SealedShare[]; missing: string[] } {
  const sealed: SealedShare[] = []
  const missing: string[] = []
  for (const { id: participant, answer, sent, answerState } of seats) {
    const isOwn = sent?.sealedTo?.some(({ peer, key }) => peer === state.self && key === state.keys.public)
    if (!answer || !isOwn || answerState === 'lapsed') continue
    const pieces = piecesOf(contents, answer, state.self)
    if (Array.isArray(pieces)) sealed.push({ id: answer.id, participant, answer: answer.entry, pieces })
    // A newer answer can only be on its way from someone who is online.
    else if (pieces === 'missing' || !present.includes(answer.writer)) missing.push(answer.id)
  }
  return { sealed, missing }
}

function notesFor(situation: Situation): NoteItem[] {
  return situation.state.role === 'organiser'
    ? [...situation.contents.all('introduction'), ...situation.contents.all('mail')]
    : timesForOneself(situation)
}

/** The organiser needs a name to admit someone by hand, and that of a hidden guest who added themself. */
function introductionDue({ state, contents }: Situation, { roster, plan }: Overview): Note | undefined {
  if (state.role !== 'guest' || !state.who) return undefined
  const { self, organiserPeer, joinId, who, added, names, me } = state
  const isAsking = roster.asking.some(({ writer }) => writer === self)
  const key = contents.of(organiserPeer, 'claim')?.entry.key
  if (!key || !(added === undefined ? isAsking : plan.hideGuests)) return undefined
  const entry = { kind: 'introduction', joinId, key } as const
  if (same(entry, contents.of(self, 'introduction')?.entry)) return undefined
  return { entry, reader: organiserPeer, key, content: { ...who, id: personId(names, me) } }
}

/** The plan's next run, if this app is one of its runners and has opened its share of every answer in it. */
function runDue({ state, opened, own }: Situation, overview: Overview): Proposal | undefined {
  const { proposal, seats } = overview
  if (!mayRun(state, overview) || own.checkingCalendars || !proposal?.runners.includes(state.me))
    return undefined
  const lacksShare = seats.some(
    ({ answer, sent, skipped }) =>
      answer && !skipped && sent?.sealedTo?.some(({ peer }) => peer === state.self) && !opened.get(answer.id),
  )
  return lacksShare ? undefined : proposal
}
