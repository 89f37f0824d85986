/** A job in which everyone counts, and the envelopes that its runners would have been sent. */
import type { Answers } from '../../../shared/answers/answers.ts'
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { shareAnswers, type Job } from '../index.ts'

export function jobOf(plan: ResolvedPlan, runners: number, changes: Partial<Job> = {}): Job {
  const counted = changes.counted ?? plan.participants.map(({ id }) => id)
  return {
    run: '0123456789abcdef'.repeat(2),
    plan,
    organiser: plan.participants[0].id,
    counted,
    meetings: plan.meetings.map(({ id }) => id),
    earliest: 0,
    runners: counted.slice(0, runners),
    ...changes,
  }
}

export const answersBy = ({ plan }: Job, answers: Answers[], id: string) =>
  answers[plan.participants.findIndex((participant) => participant.id === id)]

/** By runner, its share of every envelope. Only the first `holders` runners are sealed to. */
export function envelopesOf(job: Job, answers: Answers[], holders = job.runners.length) {
  const shares = job.runners.map(() => new Map<string, Uint8Array>())
  for (const { id } of job.plan.participants.filter(({ id }) => !job.runners.includes(id)))
    shareAnswers(job.plan, id, answersBy(job, answers, id), holders).forEach((share, holder) =>
      shares[holder].set(id, share),
    )
  return shares
}
