/** Puts the events of one file on a timeline, sharing a fixed amount of work fairly among those that repeat. */
import { DAY } from '../../shared/time/time.ts'
import { affordable, Budget, STEPS } from './budget.ts'
import { type Event, REVERSED } from './event.ts'
import { Occurrences } from './occurrences.ts'
import type { TimesCache } from './rule-times.ts'
import { type Change, changedLength, currentChanges, type Series } from './series.ts'
import { intervalAt, trueLength, roughLength, SLACK } from './span.ts'
import type { Status } from './status.ts'
import type { Origin, Timeline } from './timeline.ts'
import type { Length } from './values.ts'
import { toInstant } from './zone.ts'

type Warn = (event: Event, text: string) => void

export const COSTLY_ZONE = 'is in a time zone that is too much work to follow; the days around it count'

export function repeats(event: Event): boolean {
  return event.rules.length > 0 || event.dates.length > 0
}

export class Plotter {
  private readonly budget = new Budget(STEPS.file)
  private readonly cache: TimesCache = new Map()
  /** Half of all steps are kept back in equal parts, so that costly rules cannot starve the ordinary ones. */
  private readonly reserved: number

  /** `waiting` is the number of repeating events still to come. */
  constructor(
    private readonly timeline: Timeline,
    private waiting: number,
  ) {
    this.reserved = STEPS.file / 2 / Math.max(waiting, 1)
  }

  series({ mains, changes: written }: Series, warn: Warn): void {
    const main = mains.at(0)
    let changes = written
    if (written.length > 0) affordable(() => (changes = currentChanges(written, main)))

    for (const event of mains) {
      if (repeats(event) || changes.length > 0 || event.exceptDates.length > 0)
        this.repeated(event, changes, warn)
      else this.single(event, undefined, warn)
    }
    // Someone invited from the middle of a series has only a change, which then carries the rule.
    const singles = main ? changes : changes.filter((change) => !repeats(change))
    for (const change of singles) this.single(change, main, warn)
    if (!main) for (const change of changes.filter(repeats)) this.repeated(change, singles, warn)
  }

  /** False if its zone took too much work; all that the span might cover then counts. */
  span(
    span: Origin,
    status: Status,
    rough = roughLength(span),
    length = (): Length => trueLength(span),
  ): boolean {
    const { timeline } = this
    const { wall } = span.start
    const from = wall + Math.min(rough, 0) - SLACK
    const to = wall + Math.max(rough, 0) + SLACK
    if (status === 'free' || to < timeline.from || from > timeline.to) return true
    const plotted = affordable(() =>
      timeline.add(intervalAt(wall, toInstant(wall, span.zone), span.zone, length()), status, span),
    )
    if (!plotted) timeline.add([from, to], status, span)
    return plotted
  }

  private single(event: Event, main: Event | undefined, warn: Warn): void {
    const length = (): Length => {
      const found = changedLength(event, main)
      if (found.clock + found.exact < 0) warn(event, REVERSED)
      return found
    }
    const rough = roughLength(main && !event.end && !event.length ? main : event)
    if (!this.span(event, event.status, rough, length)) warn(event, COSTLY_ZONE)
  }

  private repeated(event: Event, changes: Change[], warn: Warn): void {
    if (repeats(event)) this.waiting--
    const end = latestEnd(event)
    const share = Math.min(STEPS.series, this.budget.left - this.reserved * this.waiting)
    const plotted = this.budget.attempt(Math.max(share, 0), (budget) => {
      budget.spend(10 * changes.length)
      if (end < this.timeline.from && !changes.some(({ onward }) => onward)) return
      const occurrences = new Occurrences(event, this.timeline, this.cache, budget)
      occurrences.plot(changes)
      if (!occurrences.counted) warn(event, 'repeats too many times to count (COUNT), and was taken to go on')
    })
    if (plotted) return
    if (!repeats(event)) return this.single(event, undefined, warn)

    let start = event.start.wall - DAY
    affordable(() => (start = toInstant(event.start.wall, event.zone)))
    this.timeline.add([start, end], event.status, event)
    warn(event, 'repeats too often to follow; all the time from its start to its end counts')
  }
}

/** No occurrence of the event, as it is written, ends later than this. */
function latestEnd(event: Event): number {
  let last = event.start.wall
  for (const { until } of event.rules) last = Math.max(last, until?.wall ?? Infinity)
  for (const date of event.dates) last = Math.max(last, date.start.wall + Math.abs(roughLength(date)))
  return last + Math.abs(roughLength(event)) + 2 * SLACK
}
