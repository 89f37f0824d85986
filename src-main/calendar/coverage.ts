/** Whether a file has anything to say about a window. One that does not would read as all free. */
import { DAY, dateAt, type Interval, mergeIntervals } from '../../shared/time/time.ts'
import { affordable, Budget, STEPS } from './budget.ts'
import { type Component, first, keyword } from './components.ts'
import type { Event } from './event.ts'
import { Recurrence } from './recurrence.ts'
import type { Rule } from './rule.ts'
import { roughLength, type Span } from './span.ts'
import { readTime } from './values.ts'

/** What has been read of all the calendars in one file. */
interface Extent {
  calendars: Component[]
  events: Event[]
  periods: Span[]
}

const ADVICE = 'Export or publish it again with these dates'

/** An invitation speaks for one event, and claims to cover nothing. */
export function isInvitation(calendar: Component): boolean {
  return /^(REQUEST|REPLY|ADD|CANCEL|COUNTER)$/.test(keyword(calendar, 'method') ?? '')
}

function rangeOf(component: Component, begin: string, end: string): Interval[] {
  const [from, to] = [begin, end].map((name) => {
    const time = readTime(first(component, name)?.value ?? '')
    return time && time.wall - (time.offset ?? 0)
  })
  return to === undefined ? [] : [[from ?? -Infinity, to]]
}

/** Outlook writes the dates that it was asked to export, and a list of busy times has its own. */
function statedRanges(calendar: Component): Interval[] {
  const lists = calendar.components.filter(({ name }) => name === 'vfreebusy')
  return [
    ...rangeOf(calendar, 'x-clipstart', 'x-clipend'),
    ...lists.flatMap((list) => rangeOf(list, 'dtstart', 'dtend')),
  ]
}

function roughEnd(span: Span): number {
  return span.start.wall + Math.max(roughLength(span), 0)
}

/** The wall time at which the last event ends, or any time from `horizon` on if one lasts until then. */
function lastWallTime({ events, periods }: Extent, horizon: number): number {
  let last = -Infinity
  const spans = [...periods, ...events, ...events.flatMap(({ dates }) => dates)]
  for (const span of spans) last = Math.max(last, roughEnd(span))

  const budget = new Budget(STEPS.series)
  const lastStart = (rule: Rule, { start }: Event): number => {
    const recurrence = new Recurrence(rule, start.wall, rule.until?.wall ?? Infinity, new Map())
    affordable(() => recurrence.applyCount(horizon, true, budget))
    return recurrence.last
  }
  for (const event of events)
    for (const rule of event.rules)
      if (last < horizon) last = Math.max(last, lastStart(rule, event) + roughEnd(event) - event.start.wall)
  return last
}

/** Completes "work.ics: ...". */
export function coverageWarning(extent: Extent, [from, to]: Interval, zone: string): string | undefined {
  const date = (instant: number): string => dateAt(instant, zone)
  const stated = mergeIntervals(extent.calendars.flatMap(statedRanges))
  if (stated.some(([begin, end]) => begin <= from && to <= end)) return undefined
  if (stated.length > 0) {
    const [begin, end] = stated.find(([, end]) => end > from) ?? stated[stated.length - 1]
    const range = `${Number.isFinite(begin) ? date(begin) : 'dates'} to ${date(end - 1)}`
    return `the file covers only ${range}, and not all of ${date(from)} to ${date(to - 1)}, so the rest counts as free. ${ADVICE}`
  }
  if (extent.calendars.every(isInvitation)) return undefined
  // A day's grace, since these are wall times.
  const last = lastWallTime(extent, from - DAY)
  if (last >= from - DAY || last === -Infinity) return undefined
  return `the file has nothing after ${dateAt(last - 1, 'UTC')}, so all from ${date(from)} on counts as free. ${ADVICE}`
}
