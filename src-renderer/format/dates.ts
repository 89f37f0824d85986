/** Dates, times and lengths in the user's locale. */
import { addDays, MINUTE, WEEKDAYS, type Weekday } from '../../shared/time.ts'

const formats = new Map<string, Intl.DateTimeFormat>()

/** Making a format costs far more than using one. */
function format(options: Intl.DateTimeFormatOptions, timeZone = 'UTC'): Intl.DateTimeFormat {
  const key = timeZone + JSON.stringify(options)
  const made = formats.get(key) ?? new Intl.DateTimeFormat(undefined, { ...options, timeZone })
  formats.set(key, made)
  return made
}

const CLOCK = { hour: 'numeric', minute: '2-digit' } as const
const A_MONDAY = '2024-01-01'

export function dateText(date: string, options: Intl.DateTimeFormatOptions): string {
  return format(options).format(Date.parse(date))
}

export function longDateText(date: string): string {
  return dateText(date, { weekday: 'long', day: 'numeric', month: 'long' })
}

export function datesText(from: string, to: string): string {
  const dates = format({ day: 'numeric', month: 'short', year: 'numeric' })
  return dates.formatRange(Date.parse(from), Date.parse(to))
}

export function weekdayText(day: Weekday, weekday: 'short' | 'long'): string {
  return dateText(addDays(A_MONDAY, WEEKDAYS.indexOf(day)), { weekday })
}

/** A time of day, from minutes since midnight. */
export function clockText(minutes: number): string {
  return format(CLOCK).format(minutes * MINUTE)
}

export function timeText(instant: number, zone: string): string {
  return format(CLOCK, zone).format(instant)
}

export function momentText(instant: number, zone: string): string {
  return format({ weekday: 'short', day: 'numeric', month: 'short', ...CLOCK }, zone).format(instant)
}

export function spanText(from: number, to: number, zone: string): string {
  return format(CLOCK, zone).formatRange(from, to)
}

/** As in GMT-4. */
export function offsetText(instant: number, zone: string): string {
  const parts = format({ timeZoneName: 'shortOffset' }, zone).formatToParts(instant)
  return parts.find(({ type }) => type === 'timeZoneName')?.value ?? ''
}

export function count(number: number, thing: string, things = `${thing}s`): string {
  return `${number.toLocaleString()} ${number === 1 ? thing : things}`
}

export function lengthText(minutes: number): string {
  if (minutes > 0 && minutes % 1440 === 0) return count(minutes / 1440, 'day')
  return minutes > 0 && minutes % 60 === 0 ? count(minutes / 60, 'hour') : count(minutes, 'minute')
}

type WeekInfo = { firstDay: number }

/** The day on which the locale's weeks begin. Older browsers have a property where newer ones have a method. */
export function firstWeekday(): Weekday {
  const locale: Intl.Locale & { weekInfo?: WeekInfo; getWeekInfo?: () => WeekInfo } = new Intl.Locale(
    format(CLOCK).resolvedOptions().locale,
  )
  return WEEKDAYS[((locale.getWeekInfo?.() ?? locale.weekInfo)?.firstDay ?? 1) - 1]
}
