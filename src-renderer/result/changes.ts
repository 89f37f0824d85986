/** What a result changed and whom it left out, in words. */
import { momentText } from '../../shared/words/dates.ts'
import { fewNames, namesOf, organiserName } from '../../shared/words/people.ts'
import { isTold, type ResolvedPlan } from '../../shared/plan/plan.ts'
import { occurrencesOf } from '../../shared/plan/series.ts'
import { listed } from '../../shared/words/text.ts'
import type { PlanView, Result, ScheduledMeeting } from '../../shared/api/views.ts'

export function changeText(
  replaced: Result | undefined,
  { id, start, end }: ScheduledMeeting,
  zone: string,
): { text: string; moved: boolean } | undefined {
  const before = replaced?.meetings.find((meeting) => meeting.id === id)
  if (!before) return undefined
  if (before.start !== start) return { text: `Moved from ${momentText(before.start, zone)}.`, moved: true }
  if (before.end !== end)
    return { text: `It now ends ${end > before.end ? 'later' : 'sooner'}.`, moved: true }
  return { text: 'The same time as before.', moved: false }
}

/** Undefined until the last of one's meetings has ended, on every date of a series. */
export function overText(plan: ResolvedPlan, { meetings }: Result, now: number): string | undefined {
  const ends = meetings.flatMap(({ start, end }) => occurrencesOf(plan, [start, end]).map(([, to]) => to))
  if (ends.length === 0 || ends.some((end) => end > now)) return undefined
  return ends.length === 1 ? 'This meeting is over' : 'These meetings are over'
}

/** Why agreed times are being looked at again. Only they and the organiser are told who dropped out. */
export function whySought(view: PlanView): string {
  const away = view.seats.filter(({ withdrawn }) => withdrawn)
  if (away.some(({ id }) => id === view.me)) return 'You can no longer make it, so another time is sought.'
  if (away.length > 0) return `${fewNames(away)} can no longer make it, so another time is sought.`
  return `${view.role === 'organiser' ? 'You have' : `${organiserName(view)} has`} asked for another time.`
}

export function notesOf(view: PlanView, plan: ResolvedPlan, result: Result): string[] {
  const { skipped = [], dropped = [], meetings, number = 1 } = result
  const others = skipped.filter((id) => id !== view.me)
  const mine = plan.meetings.filter((meeting) => view.role === 'organiser' || isTold(meeting, view.me))
  const titles = [
    ...mine.filter(({ id }) => dropped.includes(id)),
    ...(view.replaced?.meetings ?? []).filter(
      ({ id }) => !dropped.includes(id) && !meetings.some((meeting) => meeting.id === id),
    ),
  ].map(({ title }) => `“${title}”`)
  return [
    !result.proven &&
      (result.finished
        ? 'This works for everyone required, but it may not be the very best schedule.'
        : 'The search was stopped early. This works for everyone required, but there may be a better time.'),
    result.passedOn === true &&
      `${organiserName(view)} passed these times on, since you answered on another device.`,
    others.length > 0 && `The plan went ahead without ${namesOf(view, others)}.`,
    titles.length > 0 &&
      !skipped.includes(view.me) &&
      `${listed(titles)} ${titles.length > 1 ? 'are' : 'is'} not taking place.`,
    number > 1 && `This is result ${number} of the plan. Anyone who has a lower number has an older one.`,
  ].filter((note) => note !== false)
}

/** For someone who has no meeting in an agreed schedule. */
export function absenceText(
  view: PlanView,
  plan: ResolvedPlan,
  result: Result,
): { heading: string; text: string } {
  if (!plan.meetings.some((meeting) => isTold(meeting, view.me)))
    return { heading: 'It’s agreed', text: 'You attend none of the meetings, so none is shown here.' }
  const next =
    view.role === 'organiser' ? '' : ` It is up to ${organiserName(view)} to look for another time.`
  if (view.warningDetails.some(({ code }) => code === 'result-gone'))
    return {
      heading: 'Your time cannot be shown here',
      text: `It was sealed to another device of yours.${next}`,
    }
  if (result.dropped?.length && !result.skipped?.includes(view.me))
    return { heading: 'Your meeting got no time', text: `The others went ahead.${next}` }
  return {
    heading: 'The plan went ahead without you',
    text: `${view.sent ? 'Your answer came after that.' : 'You had not answered.'}${next}`,
  }
}
