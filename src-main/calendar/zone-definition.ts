/**
 * A zone from a file's own VTIMEZONE. ical.js's Timezone expands each rule from 1601 on, reads one RDATE a
 * line, takes times before the first change as UTC and a repeated time as its second.
 */
import { DAY } from '../../shared/time/time.ts'
import { affordable, type Budget } from './budget.ts'
import { all, type Component, faultsOf, first } from './components.ts'
import { dayOf, firstOfYear, modulo, yearOf } from './dates.ts'
import { itemsOf } from './property.ts'
import { Recurrence } from './recurrence.ts'
import { readRule } from './rule.ts'
import { readOffset, readTime, type WrittenTime } from './values.ts'
import { fixedZone, type Zone, zoneDay } from './zone.ts'

/** A STANDARD or DAYLIGHT part. Its onsets are wall times under the offset `from`. */
interface Observance {
  from: number
  to: number
  start: number
  dates: number[]
  recurrences: Recurrence[]
}

type Change = [instant: number, offset: number]

/** How many years back a rule is searched for the change that is still in force. */
const YEARS_BACK = 3

export function observancesOf({ components }: Component): Component[] {
  return ['daylight', 'standard'].flatMap((kind) => components.filter(({ name }) => name === kind))
}

/** Undefined if any part of the definition cannot be read. */
export function definedZone(definition: Component, budget: Budget): Zone | undefined {
  const parts = observancesOf(definition).map((part) => readObservance(part, budget))
  const observances = parts.filter((part) => part !== undefined)
  if (parts.length === 0 || observances.length < parts.length || faultsOf(definition).length > 0)
    return undefined
  // A zone without summer time may have both parts, with one start and no rule. The standard one then holds.
  const isPlain = ({ start, dates, recurrences }: Observance): boolean =>
    start === observances[0].start && dates.length === 1 && recurrences.length === 0
  if (observances.every(isPlain)) return fixedZone(observances[observances.length - 1].to)

  const earliest = observances.reduce((a, b) => (b.start < a.start ? b : a))
  const years = new Map<number, Change[]>()
  const yearsByDay = new Map<number, Change[]>()
  return (instant) => {
    const day = zoneDay(instant)
    let changes = yearsByDay.get(day)
    if (!changes) {
      const year = yearOf(day)
      changes = years.get(year) ?? changesUpTo(year, observances, budget)
      years.set(year, changes)
      yearsByDay.set(day, changes)
    }
    // Real zones change a few times a year, and are searched for free.
    if (changes.length > 8) budget.spend(changes.length)
    return changes.findLast(([change]) => change <= instant)?.[1] ?? earliest.from
  }
}

/** The last changes up to the end of a year: enough to cover all of it. */
function changesUpTo(year: number, observances: Observance[], budget: Budget): Change[] {
  const end = (firstOfYear(year + 1) + 1) * DAY
  const changes: Change[] = []
  for (const { from, to, dates, recurrences } of observances) {
    budget.spend(20 * dates.length)
    for (const wall of dates) if (wall <= end) changes.push([wall - from, to])
    for (const recurrence of recurrences) {
      const last = Math.min(end, recurrence.last)
      for (const { midnight, list, begin } of recurrence.between(
        last - YEARS_BACK * 366 * DAY,
        last,
        budget,
      )) {
        budget.spend(20)
        changes.push([midnight + list[begin] - from, to])
      }
    }
  }
  changes.sort((a, b) => a[0] - b[0])
  const inForce = changes.findLastIndex(([instant]) => dayOf(instant) < firstOfYear(year))
  return changes.slice(Math.max(inForce, 0))
}

function readObservance(part: Component, budget: Budget): Observance | undefined {
  const to = readOffset(first(part, 'tzoffsetto')?.value ?? '')
  const from = readOffset(first(part, 'tzoffsetfrom')?.value ?? '') ?? to
  const written = readTime(first(part, 'dtstart')?.value ?? '16010101')
  if (to === undefined || from === undefined || !written) return undefined

  const wallOf = ({ wall, offset, allDay }: WrittenTime): number =>
    allDay ? wall + modulo(written.wall, DAY) : offset === undefined ? wall : wall - offset + from
  const start = wallOf(written)
  const observance: Observance = { from, to, start, dates: [start], recurrences: [] }
  for (const date of all(part, 'rdate').flatMap(itemsOf).map(readTime)) {
    if (!date) return undefined
    observance.dates.push(wallOf(date))
  }
  for (const { value } of all(part, 'rrule')) {
    const rule = readRule(value)
    if (rule?.frequency !== 'YEARLY') return undefined
    // A day's grace: makers disagree on the offset in which UNTIL is given, and changes are months apart.
    const recurrence = new Recurrence(rule, start, (rule.until?.wall ?? Infinity) + DAY, new Map())
    const horizon = zoneDay(Infinity) * DAY
    if (!affordable(() => recurrence.applyCount(horizon, false, budget))) return undefined
    observance.recurrences.push(recurrence)
  }
  return observance
}
