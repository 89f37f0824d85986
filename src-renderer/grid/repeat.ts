import type { Cost } from '../../shared/answers/preferences.ts'
import type { Repeat } from '../../shared/plan/series.ts'
import { weekdayOf, type Interval } from '../../shared/time/time.ts'
import { weekOf, type Layout } from './geometry.ts'
import { painted, type Paint } from './painting.ts'
import { takes, type Looks } from './shades.ts'

function byWallClock(layout: Layout, week: string): [string, Interval][] {
  const { days, rows, cells } = weekOf(layout, week)
  return cells.flatMap((line, row) =>
    line.flatMap((span, column): [string, Interval][] =>
      span ? [[`${weekdayOf(days[column])} ${rows[row].minute}`, span]] : [],
    ),
  )
}

/** Copies one week's paint to the others by the wall clock. Their busy times stay busy. */
export function repeated(paint: Paint, layout: Layout, source: string, looks: Looks, repeat?: Repeat): Paint {
  const pattern = new Map(byWallClock(layout, source).map(([when, span]) => [when, looks(span)]))
  const strokes = new Map<Cost | undefined, Interval[]>()
  for (const week of layout.weeks.filter((each) => each !== source))
    for (const [when, span] of byWallClock(layout, week)) {
      const model = pattern.get(when)
      if (!model || !takes(looks(span), model.paint, model.block === 'off' ? model : undefined)) continue
      if (!strokes.has(model.paint)) strokes.set(model.paint, [])
      strokes.get(model.paint)?.push(span)
    }
  return [...strokes].reduce((result, [cost, spans]) => painted(result, spans, cost, repeat), paint)
}
