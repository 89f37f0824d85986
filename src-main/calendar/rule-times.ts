/** At which times of day a rule falls. */
import { DAY, MINUTE } from '../../shared/time/time.ts'
import { type Budget, STEPS } from './budget.ts'
import { modulo, SECOND } from './dates.ts'
import type { Frequency, Rule } from './rule.ts'

export interface Times {
  /** From midnight, in order. */
  list: number[]
  /** The longest wait from one to the next. */
  widestGap: number
}

/** A day by the second is a long list, so the rules of one file share theirs. */
export type TimesCache = Map<string, Times>

const HOUR = 60 * MINUTE
const UNITS: Partial<Record<Frequency, number>> = {
  SECONDLY: SECOND,
  MINUTELY: MINUTE,
  HOURLY: HOUR,
  DAILY: DAY,
}
const NONE: Times = { list: [], widestGap: 0 }

export function turnsWithinDay(rule: Rule): boolean {
  return rule.frequency in UNITS
}

export function withWidestGap(list: number[]): Times {
  let widestGap = 0
  for (let index = 1; index < list.length; index++)
    widestGap = Math.max(widestGap, list[index] - list[index - 1])
  return { list, widestGap }
}

/** The indices that BYSETPOS picks from a set of that size, in order. */
export function pickPositions(positions: number[], size: number): number[] {
  const indices = positions.map((position) => (position > 0 ? position - 1 : size + position))
  return [...new Set(indices)].filter((index) => index >= 0 && index < size).sort((a, b) => a - b)
}

/** A rule's times on any day that it lets through. Longer rules leave INTERVAL and BYSETPOS to the caller. */
export function dailyTimes(
  rule: Rule,
  start: number,
  cache: TimesCache,
): (day: number, budget: Budget) => Times {
  const unit = UNITS[rule.frequency] ?? DAY
  const step = turnsWithinDay(rule) ? unit * rule.interval : DAY
  const positions = turnsWithinDay(rule) ? rule.positions : undefined
  const origin = start - modulo(start, unit)
  const fields = [
    { size: HOUR, range: 24, values: rule.hours },
    { size: MINUTE, range: 60, values: rule.minutes },
    { size: SECOND, range: 60, values: rule.seconds },
  ]
  // Fields finer than the frequency multiply its turns. The others rule turns out.
  const finer = fields.filter(({ size }) => size < unit)
  const limits = fields.filter(({ size, values }) => size >= unit && values)

  function build(firstTurn: number, budget: Budget): Times {
    let within = [0]
    for (const { size, range, values } of finer) {
      const own = values?.filter((value) => value < range) ?? [modulo(Math.floor(start / size), range)]
      budget.spend(4 * within.length * own.length)
      own.sort((a, b) => a - b)
      within = within.flatMap((time) => own.map((value) => time + value * size))
    }
    if (positions) within = pickPositions(positions, within.length).map((index) => within[index])

    budget.spend(STEPS.interval + 4 * Math.ceil(DAY / step) * (within.length + limits.length))
    const list: number[] = []
    for (let turn = firstTurn; turn < DAY && within.length > 0; turn += step)
      if (limits.every(({ size, range, values }) => values?.includes(Math.floor(turn / size) % range)))
        for (const time of within) list.push(turn + time)
    return withWidestGap(list)
  }

  const shape = [unit, step, start - origin, rule.hours, rule.minutes, rule.seconds, positions].join(';')
  const known = new Map<number, Times>()
  return (day, budget) => {
    const ahead = origin - day * DAY
    // Not `modulo`: its sum would lose digits with the longest intervals.
    const firstTurn = ahead % step < 0 ? (ahead % step) + step : Math.abs(ahead % step)
    if (firstTurn >= DAY) return NONE
    let times = known.get(firstTurn)
    if (!times) {
      budget.spend(10 + (shape.length >> 2))
      const key = `${shape};${firstTurn}`
      times = cache.get(key) ?? build(firstTurn, budget)
      cache.set(key, times)
      known.set(firstTurn, times)
    }
    return times
  }
}
