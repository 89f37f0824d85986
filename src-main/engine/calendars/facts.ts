/** What calendars need to know of a plan, and what follows from that alone. */
import type { BusyBlock, Clash } from '../../../shared/api/calendars.ts'
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import type { Preferences } from '../../../shared/answers/preferences.ts'
import { occurrencesOf } from '../../../shared/plan/series.ts'
import type { Interval } from '../../../shared/time/time.ts'
import type { ScheduledMeeting } from '../../../shared/api/views.ts'

export interface PlanFacts {
  id: string
  /** Absent until it has been read from its board. */
  plan?: ResolvedPlan
  me: string
  preferences: Preferences
  /** One's own agreed meetings, and the SEQUENCE of their entries. Absent once the plan is cancelled or left. */
  agreed?: { sequence: number; meetings: ScheduledMeeting[] }
  /** An answer is sent, and has yet to have its result. */
  pending: boolean
}

export type KnownPlan = PlanFacts & { plan: ResolvedPlan }

/** Each occurrence of each agreed meeting that one can attend. */
export function bookingsOf({
  plan,
  agreed,
}: {
  plan?: ResolvedPlan
  agreed?: { meetings: ScheduledMeeting[] }
}): (Clash & { title: string })[] {
  const kept = agreed?.meetings.filter(({ clash, observed }) => !clash && !observed) ?? []
  return kept.flatMap(({ id, title, start, end }) =>
    occurrencesOf(plan ?? {}, [start, end]).map(([start, end]) => ({ meeting: id, title, start, end })),
  )
}

/** The bookings of plans, clipped to a window. */
export function agreedWithin(plans: PlanFacts[], [from, to]: Interval): BusyBlock[] {
  return plans
    .flatMap(bookingsOf)
    .filter(({ start, end }) => start < to && from < end)
    .map(({ title, start, end }) => ({
      from: Math.max(start, from),
      to: Math.min(end, to),
      status: 'busy',
      title,
    }))
}

/** Those still to come. */
export function clashesOf(facts: PlanFacts, busy: Interval[], now: number): Clash[] {
  return bookingsOf(facts)
    .filter(({ start, end }) => end > now && busy.some(([from, to]) => from < end && start < to))
    .map(({ meeting, start, end }) => ({ meeting, start, end }))
}
