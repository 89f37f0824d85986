/** Keeps a home's plans from booking one person twice. */
import { mergeIntervals, MINUTE, type Interval } from '../../shared/time.ts'
import { agreedIn } from '../session/phase.ts'
import type { SessionRecord } from '../session/record.ts'

function timesOf(record: SessionRecord): Interval[] {
  const kept = (agreedIn(record)?.meetings ?? []).filter(({ clash }) => !clash)
  return kept.map(({ start, end }) => [start, end])
}

function overlaps(intervals: Interval[], [from, to]: Interval): boolean {
  return intervals.some(([start, end]) => start < to && from < end)
}

const titleOf = ({ terms }: SessionRecord): string => `“${terms?.plan.title}”`

export function agreedWithin(records: SessionRecord[], [from, to]: Interval): Interval[] {
  return mergeIntervals(
    records.flatMap(timesOf).map(([start, end]) => [Math.max(start, from), Math.min(end, to)]),
  )
}

/** Frozen answers can offer a time that another plan has taken since. If they do, this says so. */
export function doubleOffer({ terms, frozen }: SessionRecord, others: SessionRecord[]): string | undefined {
  if (!terms || !frozen) return undefined
  const offers = (taken: Interval[]): boolean =>
    terms.plan.meetings.some(({ starts, minutes }, m) =>
      frozen.answers.starts[m].some(
        (cost, k) =>
          cost !== 'never' &&
          // What the user painted over a time already agreed was their choice.
          overlaps(taken, [starts[k], starts[k] + minutes * MINUTE]) &&
          !overlaps(frozen.agreed, [starts[k], starts[k] + minutes * MINUTE]),
      ),
    )
  const rival = others.find((other) => offers(timesOf(other)))
  return rival && `A time that you offered here is now taken by ${titleOf(rival)}.`
}

/** Two plans that are solved at the same moment can still pick the same time. */
export function clashes(decided: SessionRecord, others: SessionRecord[]): string[] {
  return others
    .filter((other) => timesOf(other).some((time) => overlaps(timesOf(decided), time)))
    .map((other) => `Your times in ${titleOf(decided)} and ${titleOf(other)} overlap.`)
}
