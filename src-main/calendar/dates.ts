/**
 * Calendar arithmetic on plain numbers. A day is a count from 1 January 1970. A wall time is what a clock
 * shows, as milliseconds from midnight of that day; it takes a zone to make it an instant.
 */
import { DAY } from '../../shared/time/time.ts'

export const SECOND = 1000
/** From 1 March of the year 0 to 1 January 1970. */
const EPOCH = 719_468

export function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor
}

export function dayOf(wall: number): number {
  return Math.floor(wall / DAY)
}

/** Months count from January of the year 0. */
export function monthOf(day: number): number {
  const near = Math.floor((day + EPOCH) / 30.436875) + 2
  return firstOfMonth(near + 1) <= day ? near + 1 : firstOfMonth(near) > day ? near - 1 : near
}

export function yearOf(day: number): number {
  return Math.floor(monthOf(day) / 12)
}

export function firstOfMonth(month: number): number {
  // In years that begin with March the leap day comes last, and every five months have 153 days.
  const year = Math.floor((month - 2) / 12)
  const leapDays = Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400)
  return year * 365 + leapDays + Math.floor((153 * (month - 2 - year * 12) + 2) / 5) - EPOCH
}

export function firstOfYear(year: number): number {
  return firstOfMonth(year * 12)
}

/** Monday is 0. */
export function weekday(day: number): number {
  return modulo(day + 3, 7)
}

export function firstOfWeek(day: number, weekStart: number): number {
  return day - modulo(weekday(day) - weekStart, 7)
}
