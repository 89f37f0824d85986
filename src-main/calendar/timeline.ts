/** Collects the times that are taken within a window. */
import type { BusyBlock } from '../../shared/api/calendars.ts'
import { type Availability, type Interval, mergeIntervals, withoutBusy } from '../../shared/time/time.ts'
import type { Component } from './components.ts'
import type { Span } from './span.ts'
import type { Status } from './status.ts'
import { eventTitle } from './warnings.ts'
import type { Zone } from './zone.ts'

/** An event, or a period of a list of busy times. */
export type Origin = Span & { component?: Component }

/** More than a grid can show. Past it, times still count, without their titles. */
const MOST_BLOCKS = 5000

export class Timeline {
  readonly blocks: BusyBlock[] = []
  /** Those in which something takes time within the window. */
  readonly zones = new Set<Zone>()
  private readonly taken: Record<'busy' | 'tentative', Interval[]> = { busy: [], tentative: [] }

  constructor(
    readonly from: number,
    readonly to: number,
    private readonly titles: boolean,
  ) {}

  /** True if it had to be kept as a stretch of its own. */
  add(interval: Interval, status: Status, { zone, component }: Origin): boolean {
    const from = Math.max(interval[0], this.from)
    const to = Math.min(interval[1], this.to)
    if (status === 'free' || from >= to) return false
    this.zones.add(zone)
    const title = this.titles && this.blocks.length < MOST_BLOCKS && component && eventTitle(component)
    if (title) this.blocks.push({ from, to, status, title })
    const last = this.taken[status].at(-1)
    const joins = last !== undefined && from >= last[0] && from <= last[1]
    if (joins) last[1] = Math.max(last[1], to)
    else this.taken[status].push([from, to])
    return !joins
  }

  result(): Omit<Availability, 'warnings'> {
    const busy = mergeIntervals(this.taken.busy)
    return { busy, tentative: withoutBusy(this.taken.tentative, busy) }
  }
}
