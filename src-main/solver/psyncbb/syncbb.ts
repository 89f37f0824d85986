/** SyncBB, the baseline with no privacy: the CPA's cost and the bound travel with it in the clear. */
import type { Choice } from './constraints.ts'
import { Search } from './search.ts'

export class SyncBB extends Search {
  private B = this.C + 1

  protected override readonly enclosed = { withCpa: 2, withBacktrack: 1 }

  protected async assignCpa(
    cpa: number[],
    choices: Choice[],
    [cost = 0, B = this.B]: number[],
  ): Promise<boolean> {
    this.B = B
    for (const { value, x } of choices) {
      if (await this.stopped()) return false
      this.comparisons++
      if (cost + x >= this.B) {
        // A_1 alone has not ordered its values, so a later one may still be cheaper.
        if (this.k === 1) continue
        break
      }
      if (this.k === this.n) {
        this.B = cost + x
        this.best = [...cpa, value]
        break
      }
      await this.sendCpa(cpa, value, [cost + x, this.B])
      const { complete, enclosed } = await this.receiveBacktrack()
      this.B = enclosed[0]
      if (!complete) return false
    }
    return true
  }

  protected override encloseWithBacktrack(): number[] {
    return [this.B]
  }
}
