/** Collects the times that are taken within a window. */
import { type Availability, type Interval, mergeIntervals } from '../../shared/time.ts'
import type { Status } from './status.ts'

export class Timeline {
  private readonly taken: Record<'busy' | 'tentative', Interval[]> = { busy: [], tentative: [] }

  constructor(
    readonly from: number,
    readonly to: number,
  ) {}

  /** True if it had to be kept as a stretch of its own. */
  add(interval: Interval, status: Status): boolean {
    const from = Math.max(interval[0], this.from)
    const to = Math.min(interval[1], this.to)
    if (status === 'free' || from >= to) return false
    const last = this.taken[status].at(-1)
    const joins = last !== undefined && from >= last[0] && from <= last[1]
    if (joins) last[1] = Math.max(last[1], to)
    else this.taken[status].push([from, to])
    return !joins
  }

  result(): Omit<Availability, 'warnings'> {
    const busy = mergeIntervals(this.taken.busy)
    const tentative: Interval[] = []
    let next = 0
    for (const [begin, end] of mergeIntervals(this.taken.tentative)) {
      let from = begin
      while (next < busy.length && busy[next][1] <= from) next++
      for (let index = next; index < busy.length && busy[index][0] < end; index++) {
        if (from < busy[index][0]) tentative.push([from, busy[index][0]])
        from = busy[index][1]
      }
      if (from < end) tentative.push([from, end])
    }
    return { busy, tentative }
  }
}
