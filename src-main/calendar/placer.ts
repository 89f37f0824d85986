/** Puts the events of one file on a timeline, sharing a fixed amount of work fairly among those that repeat. */
import { DAY } from '../../shared/time.ts'
import { Budget, STEPS } from './budget.ts'
import { dayOf } from './dates.ts'
import type { Event } from './event.ts'
import { changedLength, Occurrences } from './occurrences.ts'
import type { TimesCache } from './rule-times.ts'
import { type Change, currentChanges, occurrenceNamed, type Series } from './series.ts'
import { intervalAt, lengthOf, roughLength, type Span, type Time } from './span.ts'
import type { Status } from './status.ts'
import type { Timeline } from './timeline.ts'
import type { Length } from './values.ts'
import { toInstant } from './zone.ts'

type Warn = (event: Event, text: string) => void

export function repeats(event: Event): boolean {
  return event.rules.length > 0 || event.dates.length > 0
}

export class Placer {
  private readonly budget = new Budget(STEPS.file)
  private readonly cache: TimesCache = new Map()
  /** Half of all steps are kept back in equal parts, so that costly rules cannot starve the ordinary ones. */
  private readonly reserved: number

  constructor(
    private readonly timeline: Timeline,
    private repeating: number,
  ) {
    this.reserved = STEPS.file / 2 / Math.max(repeating, 1)
  }

  series({ mains, changes: written }: Series, warn: Warn): void {
    const [main] = mains as (Event | undefined)[]
    let changes = written
    if (changes.length > 0)
      this.budget.attempt(0, () => (changes = standing(currentChanges(written, main), main)))

    for (const event of mains) {
      if (repeats(event) || changes.length > 0 || event.exceptDates.length > 0)
        this.repeated(event, changes, warn)
      else this.single(event, undefined, warn)
    }
    for (const change of changes) {
      if (!main && repeats(change))
        this.repeated(
          change,
          changes.filter((other) => !repeats(other)),
          warn,
        )
      else this.single(change, main, warn)
    }
  }

  /** False if its zone took too much work; all that the span might cover then counts. */
  span(
    span: Span,
    status: Status,
    length = (): Length => lengthOf(span),
    rough = roughLength(span),
  ): boolean {
    const { timeline } = this
    const { wall } = span.start
    const [from, to] = [wall + Math.min(rough, 0) - 3 * DAY, wall + Math.max(rough, 0) + 3 * DAY]
    if (status === 'free' || to < timeline.from || from > timeline.to) return true
    const placed = this.budget.attempt(0, () =>
      timeline.add(intervalAt(wall, toInstant(wall, span.zone), span.zone, length()), status),
    )
    if (!placed) timeline.add([from, to], status)
    return placed
  }

  private single(event: Event, main: Event | undefined, warn: Warn): void {
    const length = (): Length => {
      const found = changedLength(event, main)
      if (found.clock + found.exact < 0) warn(event, 'ends before it starts; the time between the two counts')
      return found
    }
    const rough = roughLength(main && !event.end && !event.length ? main : event)
    if (!this.span(event, event.status, length, rough))
      warn(event, 'is in a time zone that is too much work to follow; the days around it count')
  }

  private repeated(event: Event, changes: Change[], warn: Warn): void {
    if (repeats(event) && this.repeating > 0) this.repeating--
    const share = Math.min(STEPS.series, this.budget.left - this.reserved * this.repeating)
    const placed = this.budget.attempt(Math.max(share, 0), (budget) => {
      const occurrences = new Occurrences(event, this.timeline, this.cache, budget)
      occurrences.place(changes)
      if (!occurrences.counted) warn(event, 'repeats too many times to count (COUNT), and was taken to go on')
    })
    if (placed) return
    if (!repeats(event)) return this.single(event, undefined, warn)

    const ends = event.rules.map(({ until }) => until?.wall ?? Infinity)
    const last = event.dates.length > 0 ? Infinity : ends.reduce((a, b) => Math.max(a, b), event.start.wall)
    const start = this.startOf(event)
    this.timeline.add([start, last + Math.abs(roughLength(event)) + 2 * DAY], event.status)
    warn(event, 'repeats too often to follow; all the time from its start to its last day counts')
  }

  private startOf({ start, zone }: Event): number {
    let instant = start.wall - DAY
    this.budget.attempt(0, () => (instant = toInstant(start.wall, zone)))
    return instant
  }
}

/** A change no longer stands once a newer version of the series has cancelled it, alone or with all the rest. */
function standing(changes: Change[], main: Event | undefined): Change[] {
  if (!main || changes.every(({ sequence }) => sequence >= main.sequence)) return changes
  const key = (time: Time): string => {
    const { day, instant } = occurrenceNamed(time, main)
    return instant === undefined ? `day ${day}` : `${instant}`
  }
  const deleted = new Set(main.exceptDates.map(key))
  const isDeleted = ({ replaces }: Change): boolean =>
    deleted.has(key(replaces)) || deleted.has(`day ${dayOf(replaces.wall)}`)
  return changes.filter(
    (change) => change.sequence >= main.sequence || !(main.cancelled || isDeleted(change)),
  )
}
