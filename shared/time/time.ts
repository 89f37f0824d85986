/**
 * Instants are milliseconds since 1970. Wall-clock text becomes one only here, and only with a zone. Every offset
 * comes from zones.ts: Temporal and Intl parse and print, and are never given a zone.
 */
import { Temporal } from 'temporal-polyfill'
import { isZone, toInstant, toWall, zoneNamed, zoneNames } from './zones.ts'

export { isZone, zoneNames } from './zones.ts'

export const MINUTE = 60_000
export const DAY = 24 * 60 * MINUTE
export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const
export type Weekday = (typeof WEEKDAYS)[number]

/** From the first instant up to, and without, the second. */
export type Interval = [from: number, to: number]

export function machineZone(): string {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone
  if (zone && isZone(zone)) return zone
  // One that is newer than the data, or has no name, is taken for a zone whose clocks agree through the coming year.
  const months = Array.from({ length: 12 }, (_, month) => Date.now() + month * 30 * DAY)
  const agrees = (name: string): boolean =>
    months.every((instant) => offsetAt(instant, name) + new Date(instant).getTimezoneOffset() * MINUTE === 0)
  return ['UTC', ...zoneNames()].find(agrees) ?? 'UTC'
}

function succeeds(attempt: () => unknown): boolean {
  try {
    attempt()
    return true
  } catch {
    return false
  }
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
  const wall = Date.parse(`${Temporal.PlainDateTime.from(text).toString({ smallestUnit: 'millisecond' })}Z`)
  return toInstant(wall, zoneNamed(zone))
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
  return toInstant(Date.parse(date) + clockMinutes(clock) * MINUTE, zoneNamed(zone))
}

/** What a zone's clocks are ahead of UTC at an instant, in milliseconds. */
export function offsetAt(instant: number, zone: string): number {
  return zoneNamed(zone)(instant)
}

interface WallClock {
  /** As in 2027-03-22. */
  date: string
  weekday: Weekday
  /** Whole minutes since midnight. */
  minutes: number
  /** As from `offsetAt`. */
  offset: number
}

/** What a zone's clocks and calendars show at an instant. */
export function wallClock(instant: number, zone: string): WallClock {
  const date = dateAt(instant, zone)
  const offset = offsetAt(instant, zone)
  const minutes = Math.floor((instant + offset - Date.parse(date)) / MINUTE)
  return { date, weekday: weekdayOf(date), minutes, offset }
}

/** What to print of a time. For the zone, add its name or `formatOffset`. */
export type TimeFields = Omit<Intl.DateTimeFormatOptions, 'timeZone' | 'timeZoneName' | 'timeStyle'>

const formats = new Map<string, Intl.DateTimeFormat>()

/** Prints wall times. Making a format costs far more than using one. */
function wallFormat(fields: TimeFields, locale?: string): Intl.DateTimeFormat {
  const key = JSON.stringify([locale, fields])
  const format = formats.get(key) ?? new Intl.DateTimeFormat(locale, { ...fields, timeZone: 'UTC' })
  formats.set(key, format)
  return format
}

/** In the user's locale unless one is given. */
export function formatTime(instant: number, zone: string, fields: TimeFields, locale?: string): string {
  return wallFormat(fields, locale).format(toWall(instant, zoneNamed(zone)))
}

/** As Intl's `formatRange`. Where the clocks change between two times of day, each is given its offset. */
export function formatRange(
  from: number,
  to: number,
  zone: string,
  fields: TimeFields,
  locale?: string,
): string {
  const before = offsetAt(from, zone)
  const after = offsetAt(to, zone)
  if (before === after || !fields.hour)
    return wallFormat(fields, locale).formatRange(from + before, to + after)
  return [from, to]
    .map((end) => `${formatTime(end, zone, fields, locale)} ${formatOffset(end, zone)}`)
    .join(' – ')
}

/** As in GMT-4, GMT+5:30 or GMT. */
export function formatOffset(instant: number, zone: string): string {
  const offset = Math.round(offsetAt(instant, zone) / MINUTE)
  const hours = Math.floor(Math.abs(offset) / 60)
  const minutes = Math.abs(offset) % 60
  if (offset === 0) return 'GMT'
  return `GMT${offset < 0 ? '-' : '+'}${hours}${minutes ? `:${String(minutes).padStart(2, '0')}` : ''}`
}

/** The calendar date of an instant in a zone. */
export function dateAt(instant: number, zone: string): string {
  return new Date(toWall(instant, zoneNamed(zone))).toISOString().slice(0, 10)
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

/** `busy` must be merged. */
export function withoutBusy(intervals: Interval[], busy: Interval[]): Interval[] {
  const left: Interval[] = []
  let next = 0
  for (const [begin, end] of mergeIntervals(intervals)) {
    let from = begin
    while (next < busy.length && busy[next][1] <= from) next++
    for (let index = next; index < busy.length && busy[index][0] < end; index++) {
      if (from < busy[index][0]) left.push([from, busy[index][0]])
      from = busy[index][1]
    }
    if (from < end) left.push([from, end])
  }
  return left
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
