/** Painted times. They are kept as instants, so that another zone on the screen moves nothing. */
import type { Cost, Preferences } from '../../shared/answers/preferences.ts'
import { occurrencesOf, type Repeat } from '../../shared/plan/series.ts'
import { formatInstant, mergeIntervals, parseTime, type Interval } from '../../shared/time/time.ts'

export const BRUSHES = [
  { id: 'good', label: 'Good', cost: 0 },
  { id: 'okay', label: 'Okay', cost: 3 },
  { id: 'need', label: 'If need be', cost: 6 },
  { id: 'never', label: 'Never', cost: 'never' },
  { id: 'erase', label: 'Erase', cost: undefined },
] as const
export type Brush = (typeof BRUSHES)[number]
export const ERASER = BRUSHES[4]

interface Patch {
  span: Interval
  cost: Cost
}

/** In order, and none overlaps another. */
export type Paint = Patch[]

function without({ span: [from, to], cost }: Patch, holes: Interval[]): Patch[] {
  const inside = holes.filter(([start, end]) => start < to && end > from)
  const edges = [from, ...inside.flat(), to]
  return Array.from({ length: inside.length + 1 }, (_, k): Patch => ({
    span: [edges[2 * k], edges[2 * k + 1]],
    cost,
  })).filter(({ span }) => span[0] < span[1])
}

/** With no cost, it erases: the calendar and the working hours show through again. It covers a whole series. */
export function painted(paint: Paint, spans: Interval[], cost: Cost | undefined, repeat?: Repeat): Paint {
  const stroke = mergeIntervals(spans.flatMap((span) => occurrencesOf({ repeat }, span)))
  const patches = [
    ...paint.flatMap((patch) => without(patch, stroke)),
    ...(cost === undefined ? [] : stroke.map((span) => ({ span, cost }))),
  ].sort((a, b) => a.span[0] - b.span[0])
  const joined: Paint = []
  for (const patch of patches) {
    const last = joined.at(-1)
    if (last?.cost === patch.cost && last.span[1] === patch.span[0])
      joined[joined.length - 1] = { span: [last.span[0], patch.span[1]], cost: last.cost }
    else joined.push(patch)
  }
  return joined
}

/** A file's entries may be wall-clock times, and may overlap: each then overrides those before it. */
export function paintOf(times: Preferences['times'], zone: string): Paint {
  let paint: Paint = []
  for (const { from, to, cost } of times) {
    const span: Interval = [parseTime(from, zone), parseTime(to, zone)]
    if (span[0] >= (paint.at(-1)?.span[1] ?? -Infinity)) paint.push({ span, cost })
    else paint = painted(paint, [span], cost)
  }
  return paint
}

export function paintedTimes(paint: Paint): Preferences['times'] {
  return paint.map(({ span: [from, to], cost }) => ({
    from: formatInstant(from),
    to: formatInstant(to),
    cost,
  }))
}
