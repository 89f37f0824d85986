/** What one's answers come to, for a last look before sending. */
import { answersOf } from '../../shared/answers/answers.ts'
import { isNight } from '../../shared/answers/hardship.ts'
import type { ResolvedPlan } from '../../shared/plan/plan.ts'
import type { Preferences } from '../../shared/answers/preferences.ts'
import { MINUTE, type Availability } from '../../shared/time/time.ts'

interface MeetingSummary {
  /** Starts that are not ruled out. */
  open: number
  /** Those among them at which the calendar is busy: the user has painted over it. */
  overridden: number
  /** Those among them that are at night, for someone who has set no working hours. */
  night: number
}

/** By meeting. One that `me` does not attend has no open starts. */
export function summarise(
  plan: ResolvedPlan,
  me: string,
  preferences: Preferences,
  availability: Availability,
): MeetingSummary[] {
  const answers = answersOf(plan, me, preferences, availability)
  return answers.starts.map((costs, index) => {
    const { starts, minutes } = plan.meetings[index]
    const open = starts.filter((_, k) => k < costs.length && costs[k] !== 'never')
    const busy = (start: number): boolean =>
      availability.busy.some(([from, to]) => from < start + minutes * MINUTE && to > start)
    return {
      open: open.length,
      overridden: open.filter(busy).length,
      night: preferences.hours ? 0 : open.filter((start) => isNight(start, answers.zone)).length,
    }
  })
}
