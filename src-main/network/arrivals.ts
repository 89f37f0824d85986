/** Callers who have not finished their handshake. When there are too many, the oldest at the busiest address goes. */
import { greediest, sourceOf } from './fair-share.ts'

/** A whole plan, or a whole office, may arrive at once from behind one address. */
export const MAX_ARRIVALS = 96

export class Arrivals {
  /** Oldest first. */
  private readonly waiting = new Map<object, { amount: 1; source: string; caller: object; drop(): void }>()

  add(caller: object, host: string, drop: () => void): void {
    this.waiting.set(caller, { amount: 1, source: sourceOf(host), caller, drop })
    if (this.waiting.size <= MAX_ARRIVALS) return
    const excess = greediest([...this.waiting.values()])
    this.waiting.delete(excess.caller)
    excess.drop()
  }

  /** Its handshake is over, one way or the other. */
  remove(caller: object): void {
    this.waiting.delete(caller)
  }
}
