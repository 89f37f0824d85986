/** Times, lengths and periods as written. Each reader gives undefined for what it cannot be sure of. */
import ICAL from 'ical.js'
import { DAY, MINUTE } from '../../shared/time/time.ts'
import { firstOfMonth, SECOND } from './dates.ts'

export interface WrittenTime {
  wall: number
  /** A date with no time of day. */
  allDay: boolean
  /** From UTC, where the value itself gives one. */
  offset?: number
}

/** Days pass on the clock, so one may have 23 or 25 hours. Hours, minutes and seconds are exact. */
export interface Length {
  clock: number
  exact: number
}

export interface WrittenPeriod {
  start: WrittenTime
  end?: WrittenTime
  length?: Length
}

const TIME = /^(\d{4})-?(\d\d)-?(\d\d)(?:[T ](\d\d):?(\d\d)(?::?(\d\d)(?:\.\d+)?)?(Z|[+-]\d\d:?\d\d)?|Z)?$/i
const DURATION = /^[+-]?P(?=.*\d)(\d{1,9}W)?(\d{1,9}D)?(T(\d{1,9}H)?(\d{1,9}M)?(\d{1,12}S)?)?$/

export function readTime(text: string): WrittenTime | undefined {
  const match = TIME.exec(text)
  if (!match) return undefined
  const month = Number(match[2])
  const date = Number(match[3])
  const hour = Number(match[4] ?? 0)
  const minute = Number(match[5] ?? 0)
  const second = Number(match[6] ?? 0)
  const months = Number(match[1]) * 12 + month - 1
  const day = firstOfMonth(months) + date - 1
  const clock = (hour * 60 + minute) * MINUTE + second * SECOND
  if (month < 1 || month > 12 || date < 1 || (date > 28 && day >= firstOfMonth(months + 1))) return undefined
  if (minute > 59 || second > 60 || clock > DAY) return undefined

  const suffix = match[7] as string | undefined
  const offset = suffix === undefined ? undefined : suffix.length === 1 ? 0 : readOffset(suffix)
  if (suffix !== undefined && offset === undefined) return undefined
  return { wall: day * DAY + clock, allDay: match[4] === undefined, offset }
}

/** As in +0530, -08:00 or +1. ical.js would drop the seconds and misread the short forms. */
export function readOffset(text: string): number | undefined {
  const match = /^([+-]?)(\d\d?)(?:[:.]?([0-5]\d)(?::?([0-5]\d))?)?$/.exec(text)
  if (!match || Number(match[2]) > 23) return undefined
  const size = (Number(match[2]) * 60 + Number(match[3] ?? 0)) * MINUTE + Number(match[4] ?? 0) * SECOND
  return match[1] === '-' ? -size : size
}

export function readLength(text: string): Length | undefined {
  // Unchecked, ical.js reads P1M as one minute and PT1.5H as one hour.
  const upper = text.toUpperCase()
  if (!DURATION.test(upper)) return undefined
  const { isNegative, weeks, days, hours, minutes, seconds } = ICAL.Duration.fromString(upper)
  const sign = isNegative ? -1 : 1
  return {
    clock: sign * (weeks * 7 + days) * DAY,
    exact: sign * ((hours * 60 + minutes) * MINUTE + seconds * SECOND),
  }
}

/** A time alone, or with an end or a length after a slash. */
export function readPeriod(text: string): WrittenPeriod | undefined {
  const parts = text.split('/', 3)
  const start = readTime(parts[0])
  if (!start || parts.length > 2) return undefined
  if (parts.length === 1) return { start }
  const end = readTime(parts[1])
  const length = readLength(parts[1])
  return end || length ? { start, end, length } : undefined
}
