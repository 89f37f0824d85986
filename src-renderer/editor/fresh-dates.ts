/** The dates with which a new plan begins. */
import type { Plan } from '../../shared/plan/plan.ts'
import { startOf } from '../../shared/plan/series.ts'
import {
  addDays,
  atClock,
  dateAt,
  DAY,
  formatInstant,
  parseTime,
  weekdayOf,
  type Weekday,
} from '../../shared/time/time.ts'
import { weekStart } from '../grid/geometry.ts'

/** A Friday would leave no working day before the Monday on which the dates begin. */
const TO_WORKING_DAY: Partial<Record<Weekday, number>> = { fri: -1, sat: 2, sun: 1 }

/** Answers are due in about three days, from Monday to Thursday. The dates are the first whole week after that. */
export function freshDates(zone: string, now: number): { deadline: string; monday: string } {
  const inThreeDays = addDays(dateAt(now, zone), 3)
  const due = addDays(inThreeDays, TO_WORKING_DAY[weekdayOf(inThreeDays)] ?? 0)
  return { deadline: formatInstant(atClock(due, '17:00', zone)), monday: addDays(weekStart(due, 'mon'), 7) }
}

/** The same plan, moved on by whole weeks: at least one, and as far as a new plan's dates. */
export function withFreshDates(plan: Plan, ownZone: string, now: number): Plan {
  const { times, meetings } = plan
  const zone = times?.zone ?? ownZone
  const { deadline, monday } = freshDates(zone, now)
  const listed = meetings.flatMap(({ starts = [] }) =>
    starts.map((start) => dateAt(parseTime(start, zone), zone)),
  )
  const [first] = [...(times ? [times.from] : []), ...listed].sort()
  const weeks = Math.max(1, Math.ceil((Date.parse(monday) - Date.parse(first)) / (7 * DAY)))
  const later = (start: string): string =>
    formatInstant(startOf({ everyWeeks: weeks, count: 2, zone }, parseTime(start, zone), 1))
  return {
    ...plan,
    deadline: plan.deadline && deadline,
    times: times && { ...times, from: addDays(times.from, 7 * weeks), to: addDays(times.to, 7 * weeks) },
    meetings: meetings.map((meeting) => ({ ...meeting, starts: meeting.starts?.map(later) })),
  }
}
