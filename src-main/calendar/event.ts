/** One VEVENT, with a note of each thing in it that could not be read and of what was done instead. */
import { DAY } from '../../shared/time/time.ts'
import { decodeText } from '../../shared/words/decode.ts'
import { affordable } from './budget.ts'
import { all, type Component, ENTRY, FAULTS, faultsOf, first } from './components.ts'
import { dayOf, modulo } from './dates.ts'
import { itemsOf, type Property, UNREADABLE } from './property.ts'
import { readRule, type Rule } from './rule.ts'
import { roughLength, SLACK, type Span, zonedSpan, type Time, zonedTime, wallIn, startZone } from './span.ts'
import { eventStatus, isCancelled, type Status } from './status.ts'
import { readLength, readPeriod, readTime } from './values.ts'
import type { CalendarZones } from './zones.ts'

export interface Event extends Span {
  component: Component
  uid?: string
  sequence: number
  status: Status
  cancelled: boolean
  /** The occurrence of a series that this event stands in for, and whether for all later ones too. */
  replaces?: Time
  onward: boolean
  rules: Rule[]
  exceptRules: Rule[]
  dates: Span[]
  exceptDates: Time[]
}

export interface EventContext {
  zones: CalendarZones
  owner: string[]
  /** The calendar is a notice of cancellation. */
  cancelled: boolean
  warn(event: Component, text: string): void
}

export const REVERSED = 'ends before it starts; the time between the two counts'
const REPEATS = new Set(['rrule', 'exrule', 'rdate', 'exdate'])
const NONE: never[] = []

export function uidOf(event: Component): string | undefined {
  const uid = first(event, 'uid')?.value
  return uid === UNREADABLE ? undefined : uid
}

/** For an event that came from Tacit: its UID there, before the @. */
export function entryIn(event: Component): string | undefined {
  const uid = uidOf(event) ?? ''
  // Outlook wraps a foreign UID in an id of its own, in hexadecimal.
  const plain = /^040000008200E0/i.test(uid) ? decodeText(Buffer.from(uid, 'hex')) : uid
  const own = /@tacit/i.test(plain) && /([0-9a-f]{32})@tacit\0?$/i.exec(plain)?.[1].toLowerCase()
  return own || first(event, ENTRY)?.value.match(/^[0-9a-f]{32}$/)?.[0]
}

export function readSequence(text: string): number {
  return /^\d{1,15}$/.test(text) ? Number(text) : 0
}

export function readEvent(component: Component, context: EventContext): Event | undefined {
  const { zones } = context
  const warn = (text: string): void => context.warn(component, text)
  const time = (name: string): Time | undefined => {
    const property = first(component, name)
    const written = property && readTime(property.value)
    return written && zonedTime(written, property, zones)
  }

  for (const fault of faultsOf(component)) warn(FAULTS[fault])
  if (all(component, 'dtstart').length > 1) warn('has more than one start (DTSTART); the first counts')
  const cancelled = context.cancelled || isCancelled(component)
  const id = first(component, 'recurrence-id')
  const replaces = time('recurrence-id')
  const ownStart = time('dtstart')
  const range = id?.parameters.range?.trim().toUpperCase()
  if (id && !replaces) warn('changes an occurrence that cannot be read (RECURRENCE-ID); both times count')
  if (range && range !== 'THISANDFUTURE')
    warn('changes a range of occurrences that Tacit does not read; one was changed')
  if (!ownStart && !cancelled)
    warn(
      `has no start that can be read (DTSTART), and ${replaces ? 'was left at its usual time' : 'was left out'}`,
    )
  // A notice that cancels a whole series needs no time of its own.
  const start = ownStart ?? replaces ?? (cancelled && !id ? { wall: 0, allDay: true } : undefined)
  if (!start) return undefined

  const zone = startZone(start, zones)
  const span: Span = { start, zone }
  if (ownStart) {
    span.end = time('dtend')
    span.length = span.end ? undefined : readLength(first(component, 'duration')?.value ?? '')
    const unread = !span.end && !span.length && (first(component, 'dtend') ?? first(component, 'duration'))
    if (unread) {
      warn(`has an end that cannot be read (${unread.name.toUpperCase()}); the rest of its day counts`)
      span.end = { ...start, wall: (dayOf(start.wall) + 1) * DAY }
    }
    if (start.allDay && span.end && !span.end.allDay) span.end = endOfDay(span.end, span)
    if (endsBeforeStart(span)) warn(REVERSED)
  }

  const event: Event = {
    start,
    zone,
    end: span.end,
    length: span.length,
    component,
    uid: id && !replaces ? undefined : uidOf(component),
    sequence: readSequence(first(component, 'sequence')?.value ?? ''),
    status: cancelled ? 'free' : eventStatus(component, context.owner),
    cancelled,
    replaces,
    onward: range === 'THISANDFUTURE',
    rules: NONE,
    exceptRules: NONE,
    dates: NONE,
    exceptDates: NONE,
  }
  if (component.properties.some(({ name }) => REPEATS.has(name))) readRepeats(event, zones, warn)
  return event
}

function readRepeats(event: Event, zones: CalendarZones, warn: (text: string) => void): void {
  const readable = <T>(
    name: string,
    read: (property: Property) => (T | undefined)[],
    complaint: string,
  ): T[] => {
    const values = all(event.component, name).flatMap(read)
    if (values.includes(undefined)) warn(complaint)
    return values.filter((value) => value !== undefined)
  }
  const rule = ({ value }: Property): (Rule | undefined)[] => [readRule(value)]
  const dates = (property: Property): (Span | undefined)[] =>
    itemsOf(property)
      .map(readPeriod)
      .map((period) => period && zonedSpan(period, property, zones, event.zone))
  const times = (property: Property): (Time | undefined)[] =>
    itemsOf(property)
      .map(readTime)
      .map((written) => written && zonedTime(written, property, zones))

  event.rules = readable('rrule', rule, 'has a rule that cannot be read (RRULE); its repeats were left out')
  event.exceptRules = readable(
    'exrule',
    rule,
    'has exceptions that cannot be read (EXRULE); those times count',
  )
  event.dates = readable('rdate', dates, 'has a further date that cannot be read (RDATE), which was left out')
  event.exceptDates = readable(
    'exdate',
    times,
    'has an exception that cannot be read (EXDATE); that time counts',
  )
}

/** An event that starts on a date takes whole days: up to the midnight that its end is, there or here, or the next. */
function endOfDay(end: Time, { zone }: Span): Time {
  let wall = end.wall
  affordable(() => {
    if (modulo(wall, DAY) !== 0 && modulo(wallIn(end, zone), DAY) === 0) wall = wallIn(end, zone)
  })
  return { wall: Math.ceil(wall / DAY) * DAY, allDay: true }
}

function endsBeforeStart(span: Span): boolean {
  const sameZone = (span.end?.zone ?? span.zone) === span.zone
  // A flight may land before it left, by the clocks; the plotter looks closer at those near the window.
  return roughLength(span) < (sameZone ? 0 : -SLACK)
}
