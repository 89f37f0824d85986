/**
 * Callers who have not finished their handshake. When there are too many, one at the busiest address goes: the oldest,
 * unless one in the older half has yet to say anything. So a slow handshake outlasts a flood of silent callers.
 */
import { greediest, sourceOf } from './fair-share.ts'

/** A whole plan, or a whole office, may arrive at once from behind one address. */
export const MAX_ARRIVALS = 96

interface Arrival {
  amount: 1
  source: string
  caller: object
  hasSpoken: boolean
  drop(): void
}

export class Arrivals {
  /** Oldest first. */
  private readonly waiting = new Map<object, Arrival>()

  add(caller: object, ip: string, drop: () => void): void {
    this.waiting.set(caller, { amount: 1, source: sourceOf(ip), caller, hasSpoken: false, drop })
    if (this.waiting.size <= MAX_ARRIVALS) return
    const all = [...this.waiting.values()]
    const oldest = greediest(all)
    const atSource = all.filter(({ source }) => source === oldest.source)
    const olderHalf = atSource.slice(0, atSource.length / 2)
    const excess = olderHalf.find(({ hasSpoken }) => !hasSpoken) ?? oldest
    this.waiting.delete(excess.caller)
    excess.drop()
  }

  heard(caller: object): void {
    const arrival = this.waiting.get(caller)
    if (arrival) arrival.hasSpoken = true
  }

  /** Its handshake is over, one way or the other. */
  remove(caller: object): void {
    this.waiting.delete(caller)
  }
}
