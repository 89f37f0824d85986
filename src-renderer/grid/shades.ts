/** What a cell shows, and why. Its cost comes from the same timeline that the solver's tables do. */
import type { AvailabilityReply } from '../../shared/api/calendars.ts'
import type { ResolvedPlan } from '../../shared/plan/plan.ts'
import type { Cost, Preferences } from '../../shared/answers/preferences.ts'
import { occurrencesOf } from '../../shared/plan/series.ts'
import { MINUTE, type Interval } from '../../shared/time/time.ts'
import { planTimeline } from '../../shared/answers/timeline.ts'
import type { Paint } from './painting.ts'

export const SHADES = {
  good: 'Good',
  okay: 'Okay',
  need: 'If need be',
  never: 'Never',
  tentative: 'Tentative',
  busy: 'Busy',
  agreed: 'Agreed in Tacit',
  buffer: 'Kept free',
  off: 'Off hours',
}
export type Shade = keyof typeof SHADES

export interface Look {
  span: Interval
  shade: Shade
  /** What rules this time out, paint aside. */
  block?: 'busy' | 'off'
  /** Of the event that makes it busy or tentative. */
  title?: string
  /** The paint on it. */
  paint?: Cost
  /** Painted as possible, though the calendar is busy. */
  overridden: boolean
}

export type Looks = (span: Interval) => Look

/** The index of the first of some ordered, separate spans that overlaps, or -1. */
function firstOverlap(spans: Interval[], [from, to]: Interval): number {
  let low = 0
  let high = spans.length
  while (low < high) {
    const middle = (low + high) >> 1
    if (spans[middle][1] <= from) low = middle + 1
    else high = middle
  }
  return low < spans.length && spans[low][0] < to ? low : -1
}

/** In a series, a cell stands for its time in every occurrence, and shows the worst of them. */
export function looksOf(
  plan: ResolvedPlan,
  preferences: Preferences,
  paint: Paint,
  availability: Pick<AvailabilityReply, 'busy' | 'tentative' | 'agreed' | 'blocks'>,
): Looks {
  const { busy, tentative, agreed, blocks } = availability
  const costs = planTimeline(plan, preferences, availability)
  const unpainted = planTimeline(plan, { ...preferences, times: [] }, availability)
  const patches = paint.map(({ span }) => span)
  const buffer = (preferences.buffer ?? 0) * MINUTE
  return (span) => {
    const occurrences = occurrencesOf(plan, span)
    const meets = (spans: Interval[], margin = 0): Interval | undefined =>
      occurrences.find(([from, to]) => firstOverlap(spans, [from - margin, to + margin]) >= 0)
    const cost = costs.costDuring(...span)
    const own: Cost | undefined = paint[firstOverlap(patches, span)]?.cost
    const taken = meets(busy)
    const block = taken ? 'busy' : unpainted.costDuring(...span) === 'never' ? 'off' : undefined
    const shadeOf = (): Shade => {
      if (cost !== 'never') {
        if (cost <= 4) return cost === 0 ? 'good' : 'okay'
        return own !== cost && meets(tentative) ? 'tentative' : 'need'
      }
      if (block === 'busy') return meets(agreed) ? 'agreed' : 'busy'
      return !block ? 'never' : meets(busy, buffer) ? 'buffer' : 'off'
    }
    const shade = shadeOf()
    const cause = shade === 'tentative' ? meets(tentative) : cost === 'never' ? taken : undefined
    const status = shade === 'tentative' ? shade : 'busy'
    const event =
      cause && blocks.find((each) => each.status === status && each.from < cause[1] && each.to > cause[0])
    return { span, shade, block, title: event?.title, paint: own, overridden: !!taken && cost !== 'never' }
  }
}

/** Whether a cell lies in or near one's working hours, or is painted as possible all the same. */
export function ownHoursOf(
  plan: ResolvedPlan,
  preferences: Preferences,
  looks: Looks,
): (span: Interval) => boolean {
  const byHours = planTimeline(plan, { ...preferences, times: [] }, { busy: [], tentative: [] })
  return (span) => byHours.costDuring(...span) !== 'never' || typeof looks(span).paint === 'number'
}

/**
 * Whether a stroke changes a cell. It passes over busy times and off hours unless it began on one,
 * so that a broad stroke cannot book someone twice.
 */
export function takes(look: Look, cost: Cost | undefined, began?: Look): boolean {
  if (cost === undefined) return true
  if (cost === 'never') return !look.block || look.paint !== undefined
  return !look.block || look.block === began?.block
}
