/** Dates, times and lengths in the interface's language. Every offset comes from shared/time/time.ts. */
import {
  addDays,
  DAY,
  formatRange,
  formatTime,
  MINUTE,
  WEEKDAYS,
  type TimeFields,
  type Weekday,
} from '../time/time.ts'

const SYSTEM = new Intl.DateTimeFormat(undefined, { hour: 'numeric' }).resolvedOptions()

/** The interface speaks English. Someone whose system does not keeps their 12-hour or 24-hour clock. */
const LOCALE = /^en\b/.test(SYSTEM.locale) ? SYSTEM.locale : `en-GB-u-hc-${SYSTEM.hour12 ? 'h12' : 'h23'}`

const CLOCK = { hour: 'numeric', minute: '2-digit' } as const
const A_MONDAY = '2024-01-01'

export function dateText(date: string, fields: TimeFields): string {
  return formatTime(Date.parse(date), 'UTC', fields, LOCALE)
}

export function longDateText(date: string): string {
  return dateText(date, { weekday: 'long', day: 'numeric', month: 'long' })
}

export function datesText(from: string, to: string): string {
  const fields = { day: 'numeric', month: 'short', year: 'numeric' } as const
  return formatRange(Date.parse(from), Date.parse(to), 'UTC', fields, LOCALE)
}

export function weekdayText(day: Weekday, weekday: 'short' | 'long'): string {
  return dateText(addDays(A_MONDAY, WEEKDAYS.indexOf(day)), { weekday })
}

/** A time of day, from minutes since midnight. */
export function clockText(minutes: number): string {
  return timeText(minutes * MINUTE, 'UTC')
}

/** As a file has it: 09:30. */
export function clockOf(minutes: number): string {
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, '0')).join(':')
}

export function timeText(instant: number, zone: string): string {
  return formatTime(instant, zone, CLOCK, LOCALE)
}

export function momentText(instant: number, zone: string): string {
  return formatTime(instant, zone, { weekday: 'short', day: 'numeric', month: 'short', ...CLOCK }, LOCALE)
}

export function spanText(from: number, to: number, zone: string): string {
  return formatRange(from, to, zone, CLOCK, LOCALE)
}

export function count(number: number, thing: string, things = `${thing}s`): string {
  return `${number.toLocaleString(LOCALE)} ${number === 1 ? thing : things}`
}

export function lengthText(minutes: number): string {
  if (minutes > 0 && minutes % 1440 === 0) return count(minutes / 1440, 'day')
  return minutes > 0 && minutes % 60 === 0 ? count(minutes / 60, 'hour') : count(minutes, 'minute')
}

/** As in "3 hours". */
export function ageText(age: number): string {
  if (age < MINUTE) return 'less than a minute'
  const [size, unit] =
    age < 120 * MINUTE ? [MINUTE, 'minute'] : age < 2 * DAY ? [60 * MINUTE, 'hour'] : [DAY, 'day']
  return count(Math.floor(age / size), unit)
}

type WeekInfo = { firstDay: number }

/** The day on which the system's weeks begin. Older browsers have a property where newer ones have a method. */
export function firstWeekday(): Weekday {
  const locale: Intl.Locale & { weekInfo?: WeekInfo; getWeekInfo?: () => WeekInfo } = new Intl.Locale(
    SYSTEM.locale,
  )
  return WEEKDAYS[((locale.getWeekInfo?.() ?? locale.weekInfo)?.firstDay ?? 1) - 1]
}
