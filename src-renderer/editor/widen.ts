import { answersOf } from '../../shared/answers/answers.ts'
import { InputError } from '../../shared/errors.ts'
import type { Plan } from '../../shared/plan/plan.ts'
import type { Preferences } from '../../shared/answers/preferences.ts'
import { resolvePlan } from '../../shared/plan/resolve.ts'
import { addDays, DAY, formatInstant, parseTime } from '../../shared/time/time.ts'
import { obstacles } from '../answers/obstacles.ts'

/** The plan with one more week. Where starts are listed, each is also offered a week later. */
export function withAnotherWeek(plan: Plan): Plan {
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

/**
 * False where the organiser's own app can see that another week changes nothing: a series must begin within one
 * period, and working hours and musts are the same in every week.
 */
export function wideningMayHelp(source: Plan, me: string, preferences: Preferences): boolean {
  if (source.repeat) return false
  try {
    const plan = resolvePlan(withAnotherWeek(source))
    const answers = answersOf(plan, me, { ...preferences, times: [] }, { busy: [], tentative: [] })
    return obstacles(plan, me, answers, -Infinity).length === 0
  } catch (error) {
    // One more week is past a limit.
    if (error instanceof InputError) return false
    throw error
  }
}
