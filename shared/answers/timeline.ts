/** What each moment costs one participant. */
import type { ResolvedPlan } from '../plan/plan.ts'
import { TENTATIVE_COST, type Cost, type Hours, type Preferences } from './preferences.ts'
import { firstFrom } from '../plan/rules.ts'
import { occurrencesOf, seriesWindow } from '../plan/series.ts'
import {
  addDays,
  atClock,
  clockMinutes,
  dateAt,
  machineZone,
  mergeIntervals,
  MINUTE,
  parseTime,
  weekdayOf,
  type Availability,
  type Interval,
} from '../time/time.ts'

/** Above every soft cost, so that the highest cost of a stretch is a plain maximum. */
const NEVER_LEVEL = 255

export interface Timeline {
  /** The highest cost from `from` up to `to`, both within the window. */
  costDuring(from: number, to: number): Cost
}

/** All but the hours and `margin` minutes on either side of them. */
function outsideHours(hours: Hours, margin: number, zone: string, [from, to]: Interval): Interval[] {
  const overnight = clockMinutes(hours.to) < clockMinutes(hours.from)
  const inside: Interval[] = []
  const last = addDays(dateAt(to, zone), 1)
  for (let date = addDays(dateAt(from, zone), -2); date <= last; date = addDays(date, 1))
    if (hours.days.includes(weekdayOf(date)))
      inside.push([
        atClock(date, hours.from, zone) - margin * MINUTE,
        atClock(addDays(date, Number(overnight)), hours.to, zone) + margin * MINUTE,
      ])
  const edges = [-Infinity, ...mergeIntervals(inside).flat(), Infinity]
  return Array.from({ length: edges.length / 2 }, (_, k) => [edges[2 * k], edges[2 * k + 1]])
}

export function timeline(
  {
    hours,
    times,
    buffer = 0,
    zone = machineZone(),
  }: Pick<Preferences, 'hours' | 'times' | 'buffer' | 'zone'>,
  { busy, tentative }: Pick<Availability, 'busy' | 'tentative'>,
  window: Interval,
): Timeline {
  const ifNeedBe = [...tentative, ...(hours?.margin ? outsideHours(hours, 0, zone, window) : [])]
  const never = [
    ...busy.map(([from, to]): Interval => [from - buffer * MINUTE, to + buffer * MINUTE]),
    ...(hours ? outsideHours(hours, hours.margin ?? 0, zone, window) : []),
  ]
  // Each layer is painted over those before it.
  const layers: { span: Interval; cost: Cost }[] = [
    ...ifNeedBe.map((span) => ({ span, cost: TENTATIVE_COST })),
    ...never.map((span) => ({ span, cost: 'never' as const })),
    ...times.map(({ from, to, cost }) => ({
      span: [parseTime(from, zone), parseTime(to, zone)] as Interval,
      cost,
    })),
  ]
  const edges = Float64Array.from(new Set([-Infinity, ...layers.flatMap(({ span }) => span)])).sort()
  /** `levels[k]` holds from `edges[k]` to the next edge. */
  const levels = new Uint8Array(edges.length)
  for (const { span, cost } of layers)
    levels.fill(cost === 'never' ? NEVER_LEVEL : cost, firstFrom(edges, span[0]), firstFrom(edges, span[1]))

  return {
    costDuring(from, to) {
      let highest = 0
      for (let k = firstFrom(edges, from + 1) - 1; k < edges.length && edges[k] < to; k++)
        highest = Math.max(highest, levels[k])
      return highest === NEVER_LEVEL ? 'never' : highest
    },
  }
}

/** The same for a plan. In a series, a stretch of the first period costs the highest of its occurrences. */
export function planTimeline(
  plan: ResolvedPlan,
  preferences: Preferences,
  availability: Pick<Availability, 'busy' | 'tentative'>,
): Timeline {
  const once = timeline(preferences, availability, seriesWindow(plan))
  return {
    costDuring(from, to) {
      let highest = 0
      for (const occurrence of occurrencesOf(plan, [from, to])) {
        const cost = once.costDuring(...occurrence)
        if (cost === 'never') return cost
        highest = Math.max(highest, cost)
      }
      return highest
    },
  }
}
