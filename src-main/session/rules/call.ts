/** From everyone's answers to the run that is due, and from a call to the solver's job. */
import { attends, type ResolvedPlan } from '../../../shared/plan/plan.ts'
import { MINUTE } from '../../../shared/time/time.ts'
import type { Job } from '../../compute/job.ts'
import type { Call, Proposal } from '../model/entries.ts'
import type { Seating } from '../model/overview.ts'
import type { SeatState } from '../model/seats.ts'
import { CARRIED_SEND } from '../model/send.ts'
import { hash } from '../records/digest.ts'
import { scopeDigest, scopeOf, timesDigest } from './send/consent.ts'

export interface AnswerName {
  peer?: string
  send?: string
  edition?: number
}

/** Tells whether anyone's answer has changed since a verdict. One that was only carried over has not. */
export function answersDigest(answers: AnswerName[]): string {
  const changed = answers.filter(({ send, edition }) => send !== CARRIED_SEND || edition !== 0)
  return hash('answers', changed.map(({ peer, send, edition }) => `${peer} ${send} ${edition}`).sort())
}

export function answersOnBoard(seats: SeatState[]): AnswerName[] {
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
export function proposalOf({ terms, roster: { plan }, seats }: Seating): Proposal | undefined {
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
    since: terms.since.results,
    scope: scopeDigest(scopeOf(plan, terms.since.sends)),
    answers: answersDigest(answersOnBoard(seats)),
    counted,
    runners: [...holders, ...inRole('volunteer')],
    skipped: seats.flatMap(({ id, skipped }) => (skipped ? id : [])),
    meetings: meetings.map((meeting) => ({ id: meeting.id, times: timesDigest(meeting) })),
  }
}

export function jobOf(
  { run, at, notice, counted, meetings, runners }: Call,
  plan: ResolvedPlan,
  organiser: string,
): Job {
  return {
    run,
    plan,
    organiser,
    counted: counted.map(({ id }) => id),
    meetings: meetings.map(({ id }) => id),
    earliest: notice === null ? -Infinity : at + notice * MINUTE,
    runners,
  }
}
