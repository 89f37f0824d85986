/** From everyone's answers to the run that is due, and from a call to the solver's job. */
import { attends, type ResolvedPlan } from '../../../shared/plan/plan.ts'
import { MINUTE } from '../../../shared/time/time.ts'
import type { Job } from '../../compute/job.ts'
import { scopeDigest, timesOf, type Scope } from './consent.ts'
import { hash } from '../records/digest.ts'
import type { Call } from '../records/entries.ts'
import type { Terms } from '../model/terms.ts'
import type { SeatState } from './seat-states.ts'
import { isUnchangedSinceRelease1 } from '../../migrations/format-1/leftovers.ts'

/** A call without what is settled only when the runners meet. */
export type Proposal = Omit<Call, 'run' | 'number' | 'at'>

/** Tells whether anyone's answer has changed since a verdict. Those of release 1.0 are left out, so that its results stand. */
export function answersDigest(answers: { peer?: string; send?: string; edition?: number }[]): string {
  const changed = answers.filter((answer) => !isUnchangedSinceRelease1(answer))
  return hash('answers', changed.map(({ peer, send, edition }) => `${peer} ${send} ${edition}`).sort())
}

export function answersOnBoard(seats: SeatState[]): Parameters<typeof answersDigest>[0] {
  return seats.flatMap(({ peer, answer, sent }) =>
    answer ? { peer, send: sent?.send, edition: sent?.edition } : [],
  )
}

/** A meeting that loses people, and has fewer than two left, is dropped. */
export function meetingsLeft(plan: ResolvedPlan, counted: string[]): ResolvedPlan['meetings'] {
  return plan.meetings.filter((meeting) => {
    const left = counted.filter((id) => attends(meeting, id)).length
    return left >= 2 || left === meeting.required.length + meeting.optional.length
  })
}

/** Undefined while the plan waits for anyone. */
export function proposalOf(
  terms: Terms,
  plan: ResolvedPlan,
  scope: Scope,
  seats: SeatState[],
  weighsHardships: boolean,
): Proposal | undefined {
  const counted: Proposal['counted'] = []
  for (const { id, peer, answer, sent, answerState, skipped } of seats) {
    if (skipped) continue
    if (answerState !== 'ready' || !peer || !answer || !sent) return undefined
    counted.push({ id, peer, send: sent.send, edition: sent.edition, record: answer.id })
  }
  const inRole = (role: SeatState['role']): string[] =>
    seats.flatMap((seat) => (seat.role === role && !seat.skipped ? seat.id : []))
  const meetings = meetingsLeft(
    plan,
    counted.map(({ id }) => id),
  )
  const holders = [...inRole('holder'), ...(terms.trustees ?? []).map(({ peer }) => peer)]
  if (meetings.length === 0 || holders.length < 2) return undefined
  return {
    notice: terms.timeless ? null : (plan.notice ?? 0),
    round: terms.round,
    scope: scopeDigest(scope),
    answers: answersDigest(answersOnBoard(seats)),
    counted,
    runners: [...holders, ...inRole('volunteer')],
    skipped: seats.flatMap(({ id, skipped }) => (skipped ? id : [])),
    meetings: meetings.map((meeting) => ({ id: meeting.id, times: timesOf(meeting) })),
    weighsHardships: weighsHardships || undefined,
  }
}

/** The runners' identities, in the order of the channel. A trustee has no answer to count, and its id is its identity. */
export function runnersOf({ runners, counted }: Proposal): string[] {
  return runners.map((runner) => counted.find(({ id }) => id === runner)?.peer ?? runner)
}

export function jobOf(
  { run, at, notice, counted, meetings, runners }: Call,
  plan: ResolvedPlan,
  terms: Terms,
): Job {
  return {
    run,
    plan,
    organiser: terms.organiser,
    counted: counted.map(({ id }) => id),
    meetings: meetings.map(({ id }) => id),
    earliest: notice === null ? -Infinity : at + notice * MINUTE,
    runners,
  }
}
