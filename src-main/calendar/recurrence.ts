/**
 * The wall times of a rule (RFC 5545, 3.3.10), a day at a time. This goes straight to the days asked for, and every
 * loop draws on a budget. No library serves, as bench/calendar.ts shows:
 * - rrule-temporal 2.3, run in UTC, is right on ordinary rules but makes large calendars 17 to 43% slower. It takes
 *   64 ms to give up on FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30;COUNT=5, and reports no work by which to bound a file.
 * - rrule 2.8 walks from the start, and takes 8 s over that rule without its COUNT. ical.js never returns from some.
 */
import { DAY } from '../../shared/time/time.ts'
import { type Budget, STEPS } from './budget.ts'
import { dayOf, firstOfMonth, firstOfWeek, firstOfYear, monthOf, SECOND, yearOf } from './dates.ts'
import { matchingDays, withStartDay } from './rule-days.ts'
import {
  dailyTimes,
  pickPositions,
  type Times,
  type TimesCache,
  withWidestGap,
  turnsWithinDay,
} from './rule-times.ts'
import type { Rule } from './rule.ts'

/** The weeks, months or years of a rule, numbered in order. */
interface Periods {
  numberOf(day: number): number
  firstDay(period: number): number
}

/** A day's occurrences: `list` from index `begin` up to `end`. The list is shared, and too long to copy. */
export interface Day extends Times {
  midnight: number
  begin: number
  end: number
}

export class Recurrence {
  private readonly rule: Rule
  private readonly timesOn: (day: number, budget: Budget) => Times

  /** `last` is the wall time after which nothing occurs. Only `applyCount` heeds COUNT. */
  constructor(
    rule: Rule,
    private readonly start: number,
    public last: number,
    cache: TimesCache,
  ) {
    this.rule = withStartDay(rule, dayOf(start))
    this.timesOn = dailyTimes(rule, start, cache)
  }

  /** Moves `last` to where COUNT ends the rule, if that is before `horizon`. */
  applyCount(horizon: number, startCounts: boolean, budget: Budget): void {
    const { count, frequency, hours, minutes, seconds } = this.rule
    if (count === undefined) return
    const onceADay = !/^(SECOND|MINUTE|HOUR)LY$/.test(frequency) && !hours && !minutes && !seconds
    if (count > (horizon - this.start) / (onceADay ? DAY : SECOND) + 1) return

    let left = startCounts ? count - 1 : count
    if (left === 0) this.last = Math.min(this.last, this.start)
    for (const { midnight, list, begin, end } of this.between(
      this.start + (startCounts ? 1 : 0),
      horizon,
      budget,
    )) {
      if (left <= end - begin) {
        this.last = midnight + list[begin + left - 1]
        return
      }
      left -= end - begin
    }
  }

  /** The days that have occurrences from `from` up to and with `to`. */
  *between(from: number, to: number, budget: Budget): Generator<Day> {
    const low = Math.max(from, this.start)
    const high = Math.min(to, this.last)
    if (low > high) return
    for (const { day, times } of this.days(dayOf(low), dayOf(high) + 1, budget)) {
      const { list, widestGap } = times
      const midnight = day * DAY
      const begin = midnight >= low ? 0 : countBelow(list, low - midnight)
      const end = midnight + DAY <= high ? list.length : countBelow(list, high - midnight + 1)
      if (begin < end) yield { midnight, list, begin, end, widestGap }
    }
  }

  private *days(wanted: number, to: number, budget: Budget): Generator<{ day: number; times: Times }> {
    const { rule } = this
    // The first of a month may be a day of the month before it.
    const from = rule.skip === 'FORWARD' ? wanted - 1 : wanted
    let previous = -Infinity
    const periods = periodsOf(rule)
    const [interval, positions] = turnsWithinDay(rule) ? [1] : [rule.interval, rule.positions]
    const origin = periods.numberOf(dayOf(this.start))
    const final = periods.numberOf(to - 1)
    const skipped = Math.ceil((periods.numberOf(from) - origin) / interval)

    for (let period = origin + skipped * interval; period <= final; period += interval) {
      const begin = periods.firstDay(period)
      const end = periods.firstDay(period + 1)
      if (positions) yield* this.picked(matchingDays(rule, begin, end, budget), positions, budget)
      else
        for (const day of matchingDays(rule, Math.max(begin, from), Math.min(end, to), budget)) {
          budget.spend(3)
          if (day > previous) yield { day, times: this.timesOn(day, budget) }
          previous = day
        }
    }
  }

  /** BYSETPOS counts through all times of all days of one period. */
  private *picked(
    days: number[],
    positions: number[],
    budget: Budget,
  ): Generator<{ day: number; times: Times }> {
    if (days.length === 0) return
    budget.spend(STEPS.interval + 4 * positions.length)
    const { list } = this.timesOn(days[0], budget)
    for (const index of pickPositions(positions, days.length * list.length))
      yield { day: days[Math.floor(index / list.length)], times: withWidestGap([list[index % list.length]]) }
  }
}

function periodsOf({ frequency, weekStart }: Rule): Periods {
  if (frequency === 'YEARLY') return { numberOf: yearOf, firstDay: firstOfYear }
  // Rules by the day or less have no longer period, and are just taken a month at a time.
  if (frequency !== 'WEEKLY') return { numberOf: monthOf, firstDay: firstOfMonth }
  const origin = firstOfWeek(0, weekStart)
  return { numberOf: (day) => Math.floor((day - origin) / 7), firstDay: (week) => origin + week * 7 }
}

function countBelow(sorted: number[], limit: number): number {
  let low = 0
  let high = sorted.length
  while (low < high) {
    const middle = (low + high) >> 1
    if (sorted[middle] < limit) low = middle + 1
    else high = middle
  }
  return low
}
