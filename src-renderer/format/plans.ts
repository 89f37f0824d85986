/** Parts of a plan as sentences. */
import { planWindow, type Meeting, type ResolvedPlan, type Rule } from '../../shared/plan.ts'
import { listed } from '../../shared/text.ts'
import { dateAt } from '../../shared/time.ts'
import { datesText, lengthText } from './dates.ts'

export function windowText(plan: ResolvedPlan, zone: string): string {
  const [from, to] = planWindow(plan)
  return datesText(dateAt(from, zone), dateAt(to - 1, zone))
}

export function attendeesText({ required, optional }: Meeting, plan: ResolvedPlan, me: string): string {
  const names = (ids: string[]): string => {
    const others = plan.participants.filter(({ id }) => id !== me && ids.includes(id))
    return listed([...(ids.includes(me) ? ['You'] : []), ...others.map(({ name }) => name)])
  }
  return [names(required), optional.length > 0 && `Optional: ${names(optional)}`].filter(Boolean).join(' · ')
}

export function ruleText({ kind, meetings, gap }: Rule, plan: ResolvedPlan): string {
  const titles = meetings.map((id) => `“${plan.meetings.find((meeting) => meeting.id === id)?.title}”`)
  if (kind === 'before')
    return `${titles[0]} ends ${gap > 0 ? `at least ${lengthText(gap)} ` : ''}before ${titles[1]} starts.`
  const subject = meetings.length === plan.meetings.length ? 'The meetings' : listed(titles)
  return gap > 0 ? `${subject} are at least ${lengthText(gap)} apart.` : `${subject} do not overlap.`
}
