import type { Plan } from '../../shared/plan.ts'
import { addDays, DAY, formatInstant, parseTime } from '../../shared/time.ts'

/** The plan with one more week. Where starts are listed, each is also offered a week later. */
export function widened(plan: Plan): Plan {
  const later = (starts: string[]): string[] => {
    const instants = starts.map((start) => parseTime(start, 'UTC'))
    return [...new Set([...instants, ...instants.map((start) => start + 7 * DAY)])].map(formatInstant)
  }
  return {
    ...plan,
    times: plan.times && { ...plan.times, to: addDays(plan.times.to, 7) },
    meetings: plan.meetings.map((meeting) => ({
      ...meeting,
      starts: meeting.starts && later(meeting.starts),
    })),
  }
}
