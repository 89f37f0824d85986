/** A plan with `repeat`: each meeting comes again at the same clock time in the plan's zone. */
import { planWindow, type ResolvedPlan } from './plan.ts'
import { DAY, MINUTE, type Interval } from '../time/time.ts'
import { toInstant, toWall, zoneNamed } from '../time/zones.ts'

export type Repeat = NonNullable<ResolvedPlan['repeat']>

/** The start of an occurrence, counting the first as 0. A skipped time moves later; a repeated one is its first. */
export function startOf({ everyWeeks, zone }: Repeat, first: number, occurrence: number): number {
  if (occurrence === 0) return first
  const clocks = zoneNamed(zone)
  return toInstant(toWall(first, clocks) + occurrence * everyWeeks * 7 * DAY, clocks)
}

/** All occurrences of a stretch of the first period, each as long as it. Without `repeat`, only itself. */
export function occurrencesOf({ repeat }: { repeat?: Repeat }, [from, to]: Interval): Interval[] {
  if (!repeat) return [[from, to]]
  return Array.from({ length: repeat.count }, (_, occurrence) => {
    const start = startOf(repeat, from, occurrence)
    return [start, start + to - from]
  })
}

/** From the first candidate start to the latest end of any occurrence. */
export function seriesWindow(plan: ResolvedPlan): Interval {
  const { repeat } = plan
  const [from, to] = planWindow(plan)
  if (!repeat) return [from, to]
  const ends = plan.meetings.flatMap(({ starts, minutes }) =>
    starts.map((start) => startOf(repeat, start, repeat.count - 1) + minutes * MINUTE),
  )
  return [from, Math.max(...ends)]
}
