/** Instants are milliseconds since 1970. Wall-clock text becomes one only here, and only with a zone. */
import { Temporal } from 'temporal-polyfill'

export const MINUTE = 60_000
export const DAY = 24 * 60 * MINUTE
export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const
export type Weekday = (typeof WEEKDAYS)[number]

/** From the first instant up to, and without, the second. */
export type Interval = [from: number, to: number]

export function machineZone(): string {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone
  return zone && isZone(zone) ? zone : 'UTC'
}

function succeeds(attempt: () => unknown): boolean {
  try {
    attempt()
    return true
  } catch {
    return false
  }
}

export function isZone(zone: string): boolean {
  // A bare offset is a zone to some versions of Node and Chromium and not to others.
  return !/^[+-]/.test(zone) && succeeds(() => new Temporal.ZonedDateTime(0n, zone))
}

export function isDate(text: string): boolean {
  return succeeds(() => Temporal.PlainDate.from(text))
}

export function hasOffset(text: string): boolean {
  return /[T ].*(Z|[+-]\d\d(:?\d\d)?)$/i.test(text)
}

/** An ISO date and time. Without an offset it is read in `zone`. Throws RangeError on anything else. */
export function parseTime(text: string, zone: string): number {
  if (hasOffset(text)) return Temporal.Instant.from(text).epochMilliseconds
  const [, date, clock] = /^(.{10})[T ](24:00)(:00)?$/i.exec(text) ?? []
  if (clock) return atClock(date, clock, zone)
  return Temporal.PlainDateTime.from(text).toZonedDateTime(zone).epochMilliseconds
}

export function isTime(text: string): boolean {
  return succeeds(() => parseTime(text, 'UTC'))
}

/** As in 2027-03-23T13:00:00Z. */
export function formatInstant(instant: number): string {
  return new Date(instant).toISOString().replace('.000Z', 'Z')
}

export function clockMinutes(clock: string): number {
  const [hours, minutes] = clock.split(':').map(Number)
  return hours * 60 + minutes
}

/** When a zone's clocks show `clock` on `date`. A skipped time moves later; a repeated one is its first. */
export function atClock(date: string, clock: string, zone: string): number {
  return Temporal.PlainDateTime.from(date)
    .add({ minutes: clockMinutes(clock) })
    .toZonedDateTime(zone).epochMilliseconds
}

/** The calendar date of an instant in a zone. */
export function dateAt(instant: number, zone: string): string {
  return Temporal.Instant.fromEpochMilliseconds(instant).toZonedDateTimeISO(zone).toPlainDate().toString()
}

export function addDays(date: string, days: number): string {
  return new Date(Date.parse(date) + days * DAY).toISOString().slice(0, 10)
}

export function weekdayOf(date: string): Weekday {
  return WEEKDAYS[(new Date(date).getUTCDay() + 6) % 7]
}

/** Sorted, with those that touch or overlap joined and empty ones dropped. */
export function mergeIntervals(intervals: Interval[]): Interval[] {
  const merged: Interval[] = []
  for (const [from, to] of intervals.filter(([from, to]) => from < to).sort((a, b) => a[0] - b[0])) {
    const last = merged.at(-1)
    if (last && from <= last[1]) last[1] = Math.max(last[1], to)
    else merged.push([from, to])
  }
  return merged
}

/** What a person's calendars say about a window of time. */
export interface Availability {
  /** Merged, sorted and clipped to the window. */
  busy: Interval[]
  /** The same, and without what is busy. */
  tentative: Interval[]
  /** Each names an event or zone that could not be read exactly. Shown to the user; never stored or sent. */
  warnings: string[]
}
