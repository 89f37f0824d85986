/**
 * What a session does next: a pure function of the board, its own record and the time. The shell carries out the
 * step and asks again, so nothing depends on a message arriving once, and a restart needs no recovery code.
 */
import type { Proposal } from './call.ts'
import { same } from './digest.ts'
import { caughtUp } from './catch-up.ts'
import { personId } from './names.ts'
import { endOf, isAgreed } from './outcomes.ts'
import { answerOf, postsDue } from './posts.ts'
import type { Item, Post } from './records/contents.ts'
import { piecesOf, type SealedShare, type Sealing } from './records/envelope.ts'
import type { Introducing } from './records/introduction.ts'
import type { Verdict } from './records/verdict.ts'
import { lastEdition } from './sending.ts'
import type { SessionState } from './stored/state.ts'
import { overviewOf, type Situation, type Overview } from './overview.ts'

/** Cryptography that takes a moment. */
export type Task =
  | { type: 'open'; shares: SealedShare[]; introductions: Item<'introduction'>[] }
  | { type: 'read'; verdict: Verdict }
  | { type: 'seal'; sealing: Sealing }
  | { type: 'introduce'; introducing: Introducing }

export type Step =
  /** A record is on disk before anything that follows from it is sent. */
  | { type: 'store'; state: SessionState }
  | { type: 'post'; posts: Post[] }
  | Task
  /** Until something happens, or `until` comes. With `run`, this app has all that it needs for that run. */
  | { type: 'wait'; until?: number; run?: Proposal }

/** Nothing is left to say or to hear, so the app needs no board. */
export function isAtRest({ state, now, delivered }: Situation): boolean {
  if (state.role === 'guest' && state.closed) return !state.leaveNotice
  return now >= endOf(state) || (state.closed !== undefined && state.terms?.keeper !== undefined && delivered)
}

/** The shares that are sealed to this app: those that have come, and the answers whose share never did. */
function sharesFor(
  { state, contents }: Situation,
  { seats }: Overview,
): { sealed: SealedShare[]; missing: string[] } {
  const sealed: SealedShare[] = []
  const missing: string[] = []
  for (const { id: participant, answer, sent, answerState } of seats) {
    const own = sent?.sealedTo?.some(({ peer, key }) => peer === state.self && key === state.keys.public)
    if (!answer || !own || answerState === 'lapsed') continue
    const pieces = piecesOf(contents, answer, state.self)
    if (pieces === 'missing') missing.push(answer.id)
    else if (pieces !== 'coming') sealed.push({ id: answer.id, participant, answer: answer.entry, pieces })
  }
  return { sealed, missing }
}

function sealingDue({ state, contents }: Situation, overview: Overview): Sealing | undefined {
  const answer = answerOf(state, overview, state.me)
  const { send } = overview
  if (!send || !answer?.sent?.sealedTo) return undefined
  const posted = contents.of(state.self, 'answer')?.entry
  if (same(answer, { ...posted, sharing: undefined })) return undefined
  return {
    answer: { ...answer, sent: answer.sent },
    plan: send.plan,
    me: state.me,
    answers: lastEdition(send).answers,
  }
}

/** The organiser needs a name to admit someone by hand, and that of a hidden guest who added themself. */
function introductionDue(
  { state, contents }: Situation,
  { roster, plan }: Overview,
): Introducing | undefined {
  if (state.role !== 'guest' || !state.who) return undefined
  const { self, host, joinId, who, added, names, me } = state
  const asking = roster.asking.some(({ writer }) => writer === self)
  const key = contents.of(host, 'claim')?.entry.key
  if (!key || !(added === undefined ? asking : plan.hideGuests)) return undefined
  const entry = { kind: 'introduction', joinId, key } as const
  if (same(entry, contents.of(self, 'introduction')?.entry)) return undefined
  return { entry, organiser: host, who: { ...who, id: personId(names, me) } }
}

/** `overview` is the situation's. */
export function next(situation: Situation, overview = overviewOf(situation)): Step {
  const { state, contents, opened, now } = situation
  const followed = caughtUp(situation, overview)
  if (followed !== state) return { type: 'store', state: followed }
  if (!overview || state.me === '' || now >= endOf(state)) return { type: 'wait' }
  const live = !state.closed && state.keys.private !== undefined

  const { sealed, missing } =
    live && !isAgreed(state) ? sharesFor(situation, overview) : { sealed: [], missing: [] }
  const shares = sealed.filter(({ id }) => !opened.has(id))
  const introductions =
    live && state.role === 'organiser' ? contents.all('introduction').filter(({ id }) => !opened.has(id)) : []
  if (shares.length + introductions.length > 0) return { type: 'open', shares, introductions }

  const unreadable = [...missing, ...sealed.flatMap(({ id }) => (opened.get(id) ? [] : id))]
  const posts = postsDue(situation, overview, unreadable)
  if (posts.length > 0) return { type: 'post', posts }
  if (!live) return { type: 'wait', until: endOf(state) }

  const [verdict] = overview.unread
  if (verdict) return { type: 'read', verdict }
  const introducing = introductionDue(situation, overview)
  if (introducing) return { type: 'introduce', introducing }
  const sealing = sealingDue(situation, overview)
  if (sealing) return { type: 'seal', sealing }

  const { proposal, plan, send, seats } = overview
  const awaited = (id: string): boolean =>
    seats.some(
      ({ answer, sent }) => answer?.id === id && sent?.sealedTo?.some(({ peer }) => peer === state.self),
    ) && !opened.get(id)
  const ready =
    send && proposal?.runners.includes(state.me) && !proposal.counted.some((each) => awaited(each.record))
  const until =
    plan.deadline !== undefined && plan.deadline > now ? Math.min(plan.deadline, endOf(state)) : endOf(state)
  return { type: 'wait', until, run: ready ? proposal : undefined }
}
