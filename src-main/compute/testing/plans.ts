/** Plans of one-hour meetings with a start every hour, and answers to them. */
import type { Answers } from '../../../shared/answers/answers.ts'
import { attends, type ResolvedPlan } from '../../../shared/plan/plan.ts'
import type { Cost } from '../../../shared/answers/preferences.ts'
import { seeded } from '../../solver/mpc/testing/backends.ts'

export const HOUR = 3_600_000
export const FIRST = Date.UTC(2027, 2, 1)

/** `meetings` has those who are required, by id. */
export function planOf(meetings: Record<string, string[]>, starts: number): ResolvedPlan {
  return {
    title: 'Plan',
    protocol: 'sealed',
    participants: [...new Set(Object.values(meetings).flat())].map((id) => ({
      id,
      name: id,
      organization: id,
    })),
    meetings: Object.entries(meetings).map(([id, required]) => ({
      id,
      title: id,
      minutes: 60,
      required,
      optional: [],
      starts: Array.from({ length: starts }, (_, at) => FIRST + at * HOUR),
    })),
    rules: [],
  }
}

export const slotEach = (guests: number, starts: number) =>
  planOf(
    Object.fromEntries(Array.from({ length: guests }, (_, at) => [`m${at}`, ['host', `g${at}`]])),
    starts,
  )

type Pricing = (participant: string, meeting: string, start: number) => Cost

export const answersOf = (plan: ResolvedPlan, price: Pricing): Answers[] =>
  plan.participants.map(({ id }) => ({
    zone: 'UTC',
    starts: plan.meetings.map((meeting) =>
      attends(meeting, id) ? meeting.starts.map((_, at) => price(id, meeting.id, at)) : [],
    ),
    pairs: [],
  }))

/** The same on every run. */
export function drawn(seed: number, busy: number): Pricing {
  const random = seeded(seed)
  const draw = () => (random.words(1)[0] >>> 0) / 2 ** 32
  return () => (draw() < busy ? 'never' : Math.floor(11 * draw()))
}
