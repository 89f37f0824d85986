/**
 * What can be said of the time when any one reading of the clock may be far out. Whatever is erased for being over goes
 * by `earliest`, and whatever is kept for a time is stamped with `latest`.
 */
import { DAY, MINUTE } from './time.ts'

export interface TimeBounds {
  /** The clock showed this a day or more ago, and nothing earlier since. Until it has, this is -Infinity. */
  earliest: number
  /** The most that the clock has lately shown. */
  latest: number
}

/** Before this code was written. A clock that has lost its battery shows such a time, and is not believed. */
const NOT_BEFORE = Date.parse('2026-01-01')
const APART_MS = 60 * MINUTE
/** Enough to span a day. */
const KEPT = DAY / APART_MS + 1

/** `readings` are in the order taken. Returns the same list if its last one is recent. */
export function withReading(readings: number[], now: number): number[] {
  const isRecent = Math.abs(now - (readings.at(-1) ?? Infinity)) < APART_MS
  return isRecent ? readings : [...readings, now].slice(-KEPT)
}

export function timeBoundsOf(readings: number[], now: number): TimeBounds {
  const uncontradicted = readings.map((_, index) => Math.min(...readings.slice(index)))
  return {
    earliest: Math.max(...uncontradicted.filter((reading) => reading >= NOT_BEFORE && reading <= now - DAY)),
    latest: Math.max(now, ...readings),
  }
}
