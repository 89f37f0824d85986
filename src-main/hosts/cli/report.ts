/** A plan's state as events and as lines. */
import { disclosure, EXACT_SEARCH_RISK } from '../../../shared/privacy/disclosure.ts'
import { effortWarning } from '../../../shared/plan/effort.ts'
import { planWindow, type ResolvedPlan } from '../../../shared/plan/plan.ts'
import { listed } from '../../../shared/words/text.ts'
import { formatInstant, formatRange, formatTime, machineZone } from '../../../shared/time/time.ts'
import type { TrusteeName } from '../../../shared/api/trustees.ts'
import type { PlanView, Result, ScheduledMeeting } from '../../../shared/api/views.ts'
import { EXIT, type CliEvent, type Output } from './output.ts'

export type Report = [event: CliEvent, ...lines: string[]]

const FIELDS = {
  weekday: 'short',
  day: 'numeric',
  month: 'short',
  year: 'numeric',
  hour: 'numeric',
  minute: '2-digit',
} as const

const zoneOf = ({ preferences }: PlanView): string => preferences.zone ?? machineZone()

function span(from: number, to: number, view: PlanView): string {
  return `${formatRange(from, to, zoneOf(view), FIELDS)} (${zoneOf(view)})`
}

export function timeIn(instant: number, view: PlanView): string {
  return `${formatTime(instant, zoneOf(view), FIELDS)} (${zoneOf(view)})`
}

/** Undefined for a plan without trustees, whose events do not have the field. */
export function trusteesOf({ holders }: PlanView): TrusteeName[] | undefined {
  return holders.trustees?.map(({ name, host, checked }) => ({ name, host, checked }))
}

/** What one sees before accepting. */
export function reviewReport(view: PlanView, plan: ResolvedPlan, hold: boolean): Report {
  const volunteers = hold && view.canHold ? [...view.holders.volunteers, view.me] : view.holders.volunteers
  const sheet = disclosure(plan, view.me, { ...view.holders, volunteers })
  const { safetyWords = [], change, runs } = view
  const names = (ids: string[]): string =>
    listed(plan.participants.filter(({ id }) => ids.includes(id)).map(({ name }) => name))
  const title = (id: string): string => plan.meetings.find((meeting) => meeting.id === id)?.title ?? id
  const effort = effortWarning(plan)
  return [
    {
      event: 'review',
      title: plan.title,
      protocol: plan.protocol,
      participants: plan.participants,
      holders: view.holders.ids,
      trustees: trusteesOf(view),
      safetyWords,
      sheet,
      change,
      runs,
      effort,
    },
    '',
    plan.title,
    `  Between ${span(...planWindow(plan), view)}, with the protocol ${plan.protocol}`,
    ...(plan.repeat
      ? [
          `  ${plan.repeat.count} times, every ${plan.repeat.everyWeeks > 1 ? `${plan.repeat.everyWeeks} weeks` : 'week'}`,
        ]
      : []),
    ...(plan.deadline === undefined ? [] : [`  Answer by ${timeIn(plan.deadline, view)}`]),
    ...plan.participants.map(
      ({ id, name, organization }) => `  ${name}, ${organization}${id === view.me ? ' (you)' : ''}`,
    ),
    ...plan.meetings.flatMap(({ title, minutes, required, optional, observers, location, url, notes }) => [
      `  ${title}, ${minutes} minutes: ${[names(required), optional.length > 0 && `optionally ${names(optional)}`, observers && `told to ${names(observers)}`].filter(Boolean).join('; ')}`,
      ...[location, url, ...(notes?.split('\n') ?? [])].flatMap((line) => (line ? `    ${line}` : [])),
    ]),
    ...plan.rules.map(({ kind, meetings, gap }) => {
      const rule =
        kind === 'before' ? meetings.map(title).join(' before ') : `${listed(meetings.map(title))} apart`
      return `  Rule: ${rule}${gap > 0 ? `, by ${gap} minutes or more` : ''}`
    }),
    ...sheet.flatMap(({ heading, lines, warning }) => [
      '',
      `${warning ? 'Warning: ' : ''}${heading}`,
      ...lines.map((line) => `  ${line}`),
    ]),
    '',
    safetyWords.length > 0
      ? `Safety words, the same for everyone: ${safetyWords.join(' ')}`
      : 'There are no safety words until the holders are known.',
    ...(change ? [change] : []),
    ...(runs > 0 ? [`Runs so far: ${runs}. Repeated runs with changed answers can probe a calendar.`] : []),
    ...(effort ? [`Warning: ${effort}`] : []),
    '',
  ]
}

function whyNone({ proven, finished }: Result): string {
  if (proven) return 'No schedule suits everyone. Try more dates, or fewer "never" answers.'
  return finished
    ? 'The search found no schedule that suits everyone, but there may be one.'
    : 'The search was stopped before it found any schedule.'
}

export function resultReport(view: PlanView, result: Result): Report {
  const { status, proven, finished, number, passedOn, meetings, skipped, dropped, nearest, stats } = result
  const timed = ({ id, start, end, observed }: ScheduledMeeting): object => ({
    id,
    start: formatInstant(start),
    end: formatInstant(end),
    observed,
  })
  const line = ({ title, start, end }: ScheduledMeeting): string => `${title}: ${span(start, end, view)}`
  const left = view.seats
    .filter(({ id }) => skipped?.includes(id))
    .map(({ id, name }) => (id === view.me ? 'you' : name))
  const leftOut = left.length > 0 ? [`The plan went ahead without ${listed(left)}.`] : []
  const exactHint = view.hosting
    ? [`A plan with "search": "exact" would settle that, but then ${EXACT_SEARCH_RISK}.`]
    : []
  if (status === 'no-solution')
    return [
      {
        event: 'result',
        status,
        ...((!proven || view.plan?.search) && { proven }),
        number,
        meetings: [],
        skipped,
        nearest: nearest?.map((each) => ({ ...timed(each), suitsAll: each.suitsAll, clash: each.clash })),
      },
      whyNone(result),
      ...(finished ? exactHint : []),
      ...(nearest?.length ? ['The nearest, which is not booked:'] : []),
      ...(nearest ?? []).map(
        (each) =>
          `  ${line(each)}. ${each.clash ? 'You are not free then.' : each.suitsAll ? 'It suits everyone.' : 'Someone else is not free then.'}`,
      ),
      ...leftOut,
    ]
  const times = meetings.map((each) => ({ ...timed(each), ...(each.clash && { clash: true }) }))
  const outside = meetings.length === 0 && !skipped?.includes(view.me)
  return [
    { event: 'result', status, proven, number, passedOn, meetings: times, skipped, dropped, stats },
    ...meetings.map(
      (each) => `${line(each)}${each.clash ? '. You are optional here, and not free then.' : ''}`,
    ),
    ...(passedOn ? ['The organiser passed these times on, since you answered on another device.'] : []),
    ...(outside ? ['The times are agreed. You attend none of the meetings.'] : []),
    ...leftOut,
    ...(number !== undefined && number > 1 ? [`This is result ${number} of the plan.`] : []),
    ...(finished
      ? ['This suits everyone who is required, but it may not be the very best.', ...exactHint]
      : []),
    ...(proven || finished ? [] : ['The search was stopped early, so there may be a better schedule.']),
  ]
}

export function exitOf({ status, proven }: Result): number {
  if (status === 'scheduled') return EXIT.done
  return proven ? EXIT.noSolution : EXIT.failed
}

/** Prints a report unless it says the same as the one before. */
export function withoutRepeats(output: Output): (report: Report) => void {
  let last = ''
  return ([event, ...lines]) => {
    const text = JSON.stringify(output.json ? event : lines)
    if (text !== last) output.emit(event, ...lines)
    last = text
  }
}
