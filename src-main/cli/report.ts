/** A plan's state as events and as lines. */
import { disclosure } from '../../shared/disclosure.ts'
import { effortWarning } from '../../shared/effort.ts'
import { planWindow, type ResolvedPlan } from '../../shared/plan.ts'
import { listed } from '../../shared/text.ts'
import { formatInstant, machineZone } from '../../shared/time.ts'
import type { PlanView, Result, SeatView } from '../../shared/views.ts'
import { EXIT, type CliEvent, type Output } from './output.ts'

export type Report = [event: CliEvent, ...lines: string[]]

function span(from: number, to: number, { preferences }: PlanView): string {
  const timeZone = preferences.zone ?? machineZone()
  const fields = {
    weekday: 'short',
    day: 'numeric',
    month: 'short',
    year: 'numeric',
    hour: 'numeric',
    minute: '2-digit',
  } as const
  return `${new Intl.DateTimeFormat(undefined, { ...fields, timeZone }).formatRange(from, to)} (${timeZone})`
}

export function progressOf(view: PlanView): Report {
  const { runs, progress, stopping } = view
  const which = (test: (seat: SeatView) => boolean): SeatView[] => view.seats.filter(test)
  const groups = {
    absent: which(({ joined }) => !joined),
    offline: which(({ joined, online }) => joined && !online),
    undecided: which(({ online, accepted }) => online && !accepted && view.safetyWords !== undefined),
  }
  const ids = (seats: SeatView[]): string[] => seats.map(({ id }) => id)
  const routes = Object.fromEntries(view.seats.flatMap(({ id, route }) => (route ? [[id, route]] : [])))
  if (view.phase === 'solving' && groups.offline.length === 0) {
    const fraction = progress === undefined ? undefined : Math.floor(progress * 20) / 20
    const line = fraction
      ? `Solving: about ${Math.round(fraction * 100)}%`
      : 'Solving. Ctrl-C stops with the best schedule so far.'
    return [
      { event: 'progress', phase: 'solving', fraction, stopping, runs, routes },
      stopping ? 'Stopping.' : line,
    ]
  }
  const waitFor = (seats: SeatView[], what: string): string[] =>
    seats.length > 0 ? [`${listed(seats.map(({ name }) => name))} to ${what}`] : []
  const waits = [
    ...(view.phase === 'knocking' ? ['the organiser to admit you'] : []),
    ...waitFor(groups.absent, 'join'),
    ...waitFor(groups.offline, 'come online'),
    ...waitFor(groups.undecided, 'accept'),
  ]
  const { absent, offline, undecided } = groups
  return [
    {
      event: 'progress',
      phase: 'waiting',
      admitted: view.phase !== 'knocking',
      absent: ids(absent),
      offline: ids(offline),
      undecided: ids(undecided),
      runs,
      routes,
    },
    waits.length > 0 ? `Waiting for ${waits.join('; for ')}.` : 'Everyone has accepted.',
  ]
}

/** What one sees before accepting. */
export function reviewOf(view: PlanView, plan: ResolvedPlan): Report {
  const sheet = disclosure(plan, view.me)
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
      safetyWords,
      sheet,
      change,
      runs,
      effort,
    },
    '',
    plan.title,
    `  Between ${span(...planWindow(plan), view)}, with the protocol ${plan.protocol}`,
    ...plan.participants.map(
      ({ id, name, organization }) => `  ${name}, ${organization}${id === view.me ? ' (you)' : ''}`,
    ),
    ...plan.meetings.map(
      ({ title, minutes, required, optional }) =>
        `  ${title}, ${minutes} minutes: ${[names(required), optional.length > 0 && `optionally ${names(optional)}`].filter(Boolean).join('; ')}`,
    ),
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
    `Safety words, the same for everyone: ${safetyWords.join(' ')}`,
    ...(change ? [change] : []),
    ...(runs > 0 ? [`Runs so far: ${runs}. Repeated runs with changed answers can probe a calendar.`] : []),
    ...(effort ? [`Warning: ${effort}`] : []),
    '',
  ]
}

export function resultOf(view: PlanView, { status, proven, meetings, stats }: Result): Report {
  if (status === 'no-solution')
    return proven
      ? [
          { event: 'result', status, meetings: [] },
          'No schedule suits everyone. Try more dates, or fewer "never" answers.',
        ]
      : [
          { event: 'result', status, proven, meetings: [] },
          'The search was stopped before it found any schedule.',
        ]
  const times = meetings.map(({ id, start, end, clash }) => ({
    id,
    start: formatInstant(start),
    end: formatInstant(end),
    ...(clash && { clash }),
  }))
  return [
    { event: 'result', status, proven, meetings: times, stats },
    ...meetings.map(
      ({ title, start, end, clash }) =>
        `${title}: ${span(start, end, view)}${clash ? '. You are optional here, and not free then.' : ''}`,
    ),
    ...(meetings.length === 0 ? ['Everyone has their time. You attend none of the meetings.'] : []),
    ...(proven ? [] : ['The search was stopped early, so there may be a better schedule.']),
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
