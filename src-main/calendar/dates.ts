/**
 * Calendar arithmetic on plain numbers. A day is a count from 1 January 1970. A wall time is what a clock
 * shows, as milliseconds from midnight of that day; it takes a zone to make it an instant.
 */
import { DAY } from '../../shared/time.ts'

export const SECOND = 1000
const DAYS_IN_400_YEARS = 146_097

export function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor
}

export function dayOf(wall: number): number {
  return Math.floor(wall / DAY)
}

/** Months count from January of the year 0. */
export function monthOf(day: number): number {
  const date = new Date(day * DAY)
  return date.getUTCFullYear() * 12 + date.getUTCMonth()
}

export function yearOf(day: number): number {
  return Math.floor(monthOf(day) / 12)
}

export function firstOfMonth(month: number): number {
  // Date.UTC reads years below 100 as 1900 onwards; the calendar repeats every 400 years.
  return Date.UTC(400, month) / DAY - DAYS_IN_400_YEARS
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
