/** How far the search has come, from what one agent sees anyway. It errs low: skipped values go uncounted. */
export class Progress {
  private last: number[] = []
  /** By agent: how many of its values came before the present one. */
  private readonly ranks: number[] = []
  private arrivals = 0
  private reported = 0

  constructor(
    private readonly freedom: number[],
    private readonly onProgress?: (fraction: number) => void,
  ) {}

  /** A CPA that this agent received or extended. */
  see(cpa: number[]): void {
    if (!this.onProgress) return
    let changed = false
    let fraction = 0
    let width = 1
    cpa.forEach((value, at) => {
      if (changed || at >= this.last.length) this.ranks[at] = 0
      else if (value !== this.last[at]) {
        this.ranks[at]++
        changed = true
      }
      // A_1 goes through its domain in order, so its value tells how many it has left behind.
      if (at === 0) this.ranks[at] = value
      width /= this.freedom[at]
      fraction += this.ranks[at] * width
    })
    this.last = cpa
    this.report(fraction)
  }

  /** For A_1, who sees no CPA: one more has reached A_k, and nothing is pruned before A_k. */
  countArrival(k: number): void {
    if (this.onProgress)
      this.report(this.arrivals++ / this.freedom.slice(0, k - 1).reduce((a, b) => a * b, 1))
  }

  private report(fraction: number): void {
    if (fraction < this.reported + 0.001) return
    this.reported = Math.min(1, fraction)
    this.onProgress?.(this.reported)
  }
}
