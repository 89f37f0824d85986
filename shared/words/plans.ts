/** Parts of a plan as sentences. */
import { attends, planWindow, type Meeting, type Plan, type ResolvedPlan, type Rule } from '../plan/plan.ts'
import { listed } from './text.ts'
import { dateAt } from '../time/time.ts'
import type { PlanView } from '../api/views.ts'
import { count, datesText, lengthText } from './dates.ts'
import { namesOf } from './people.ts'

export function windowText(plan: ResolvedPlan, zone: string): string {
  const [from, to] = planWindow(plan)
  return datesText(dateAt(from, zone), dateAt(to - 1, zone))
}

/** Those in `without` are left out. */
export function attendeesText(
  { required, optional, observers = [] }: Meeting,
  view: PlanView,
  without: string[] = [],
): string {
  const names = (ids: string[]): string =>
    namesOf(
      view,
      ids.filter((id) => !without.includes(id)),
      Infinity,
    ).replace(/^you\b/, 'You')
  return [
    names(required),
    names(optional) && `Optional: ${names(optional)}`,
    names(observers) && `Told the time: ${names(observers)}`,
  ]
    .filter(Boolean)
    .join(' · ')
}

export function ruleText({ kind, meetings, gap }: Rule, plan: ResolvedPlan): string {
  const titles = meetings.map((id) => `“${plan.meetings.find((meeting) => meeting.id === id)?.title}”`)
  if (kind === 'before')
    return `${titles[0]} ends ${gap > 0 ? `at least ${lengthText(gap)} ` : ''}before ${titles[1]} begins.`
  const subject = meetings.length === plan.meetings.length ? 'The meetings' : listed(titles)
  return gap > 0 ? `${subject} are at least ${lengthText(gap)} apart.` : `${subject} do not overlap.`
}

export function repeatText({ everyWeeks, count: times }: NonNullable<Plan['repeat']>): string {
  return `${everyWeeks === 1 ? 'Every week' : `Every ${everyWeeks} weeks`}, ${times} times`
}

/** How long it takes and when it could be. With `me`, of that person's meetings alone. */
export function outlineText(plan: ResolvedPlan, zone: string, me?: string): string {
  const own = plan.meetings.filter((meeting) => me !== undefined && attends(meeting, me))
  const meetings = own.length > 0 ? own : plan.meetings
  return [
    meetings.length === 1 ? lengthText(meetings[0].minutes) : count(meetings.length, 'meeting'),
    windowText({ ...plan, meetings }, zone),
    plan.repeat && repeatText(plan.repeat),
  ]
    .filter(Boolean)
    .join(' · ')
}
