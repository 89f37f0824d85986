/**
 * Lays the times of one's meetings out as weeks in a zone. A cell is a stretch of real time and its
 * position follows from the wall clock, so a skipped hour leaves a hole and a repeated one gets extra rows.
 */
import type { Meeting } from '../../shared/plan/plan.ts'
import {
  addDays,
  atClock,
  dateAt,
  mergeIntervals,
  MINUTE,
  offsetAt,
  wallClock,
  weekdayOf,
  WEEKDAYS,
  type Interval,
  type Weekday,
} from '../../shared/time/time.ts'

export interface Layout {
  zone: string
  /** Minutes in a cell. */
  step: number
  /** All the time that a meeting could take up, widened to whole cells. */
  spans: Interval[]
  /** The first day of each week that has any. Cells are made for one week at a time. */
  weeks: string[]
}

export interface Row {
  /** Since midnight, on the wall clock. */
  minute: number
  /** The clocks went back, and show this time again. */
  repeated: boolean
  /** Hours are left out above it. */
  afterGap: boolean
}

export interface Week {
  days: string[]
  rows: Row[]
  /** By row, then day. */
  cells: (Interval | undefined)[][]
}

const STEPS = [30, 20, 15, 10]
/** It divides every zone's offset. */
const FALLBACK_STEP = 15

export function weekStart(date: string, first: Weekday): string {
  return addDays(date, -((WEEKDAYS.indexOf(weekdayOf(date)) - WEEKDAYS.indexOf(first) + 7) % 7))
}

export function layoutOf(
  meetings: Pick<Meeting, 'starts' | 'minutes'>[],
  zone: string,
  first: Weekday,
): Layout {
  const taken = meetings.flatMap(({ starts, minutes }) =>
    starts.map((start): Interval => [start, start + minutes * MINUTE]),
  )
  const merged = mergeIntervals(taken)
  const offsets = merged.flat().map((instant) => offsetAt(instant, zone))
  const marks = [...taken.map(([start]) => start), ...offsets]
  const step = STEPS.find((each) => marks.every((mark) => mark % (each * MINUTE) === 0)) ?? FALLBACK_STEP
  const size = step * MINUTE
  const spans = mergeIntervals(
    merged.map(([from, to]) => [Math.floor(from / size) * size, Math.ceil(to / size) * size]),
  )
  const weeks = new Set<string>()
  for (const [from, to] of spans) {
    const last = dateAt(to - 1, zone)
    for (let week = weekStart(dateAt(from, zone), first); week <= last; week = addDays(week, 7))
      weeks.add(week)
  }
  return { zone, step, spans, weeks: [...weeks] }
}

interface WeekCell {
  span: Interval
  day: string
  minute: number
  /** Orders the rows: the minute or, for a repeated time, just after the last minute before the change. */
  rank: number
}

function weekSpan({ zone }: Layout, week: string): Interval {
  return [atClock(week, '00:00', zone), atClock(addDays(week, 7), '00:00', zone)]
}

function cellsIn(layout: Layout, week: string): WeekCell[] {
  const { zone, step, spans } = layout
  const [opens, closes] = weekSpan(layout, week)
  const all: WeekCell[] = []
  const latest = new Map<string, number>()
  for (const [from, to] of spans)
    for (let start = Math.max(from, opens); start < Math.min(to, closes); start += step * MINUTE) {
      const { date: day, minutes: minute } = wallClock(start, zone)
      const reached = latest.get(day) ?? -1
      latest.set(day, Math.max(reached, minute))
      const rank = minute > reached ? minute : reached + (minute + 1) / 1441
      all.push({ span: [start, start + step * MINUTE], day, minute, rank })
    }
  return all
}

/** Without the rows and the days in which no cell is wanted, unless that leaves nothing. */
function trimmed(all: WeekCell[], isWanted: (span: Interval) => boolean): WeekCell[] {
  const wanted = all.filter(({ span }) => isWanted(span))
  const days = new Set(wanted.map(({ day }) => day))
  const ranks = new Set(wanted.map(({ rank }) => rank))
  return wanted.length === 0 ? all : all.filter(({ day, rank }) => days.has(day) && ranks.has(rank))
}

export function weekOf(
  layout: Layout,
  week: string,
  isWanted: (span: Interval) => boolean = () => true,
): Week {
  const all = trimmed(cellsIn(layout, week), isWanted)
  const days = [...new Set(all.map(({ day }) => day))]
  const minutes = new Map(all.map(({ rank, minute }) => [rank, minute]))
  const ranks = [...minutes].sort(([a], [b]) => a - b)
  const rowOf = new Map(ranks.map(([rank], row) => [rank, row]))
  const cells = ranks.map(() => days.map((): Interval | undefined => undefined))
  for (const { span, day, rank } of all) cells[rowOf.get(rank) ?? 0][days.indexOf(day)] = span
  const rows = ranks.map(([rank, minute], row) => ({
    minute,
    repeated: rank !== minute,
    afterGap: row > 0 && minute - ranks[row - 1][1] > layout.step,
  }))
  return { days, rows, cells }
}

export type Rows = [first: number, last: number]

const NOON = 12 * 60

/** The rows before noon and those after it. None if the week has only one of the two. */
export function halvesOf({ rows }: Week): { name: 'morning' | 'afternoon'; rows: Rows }[] {
  const noon = rows.findIndex(({ minute }) => minute >= NOON)
  if (noon <= 0) return []
  return [
    { name: 'morning', rows: [0, noon - 1] },
    { name: 'afternoon', rows: [noon, rows.length - 1] },
  ]
}
