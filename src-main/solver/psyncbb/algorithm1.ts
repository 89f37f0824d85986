/**
 * Algorithm 1: P-SyncBB, as run by agent A_k. Line numbers are those of the paper's prose.
 *
 * Only A_1 knows the bound B, and it is sent no CPA. It does see the total of every full assignment tried.
 * A_k sees the values that earlier agents try, and A_n the best solution. All of this assumes that agents
 * follow the protocol and do not pool what they see.
 */
import type { Choice } from './constraints.ts'
import { modS } from './numbers.ts'
import { protocol2AsA1, protocol2AsAi } from './protocol2.ts'
import { protocol3AsA1, protocol3AsAi, protocol3AsAk } from './protocol3.ts'
import { protocol4AsA1, protocol4AsAk, protocol4AsT } from './protocol4.ts'
import { T } from './protocol5.ts'
import { Search } from './search.ts'
import { MSG, type Heading } from './wire.ts'

export class PSyncBB extends Search {
  /** Line 2. Only A_1 uses or lowers it. */
  private B = this.C + 1
  /** A_1's share of the cost of the CPA that A_k holds, by k. */
  private readonly s2 = new Map<number, bigint>()

  /** @param k0 The first agent who prunes. */
  constructor(
    private readonly k0: number,
    ...search: ConstructorParameters<typeof Search>
  ) {
    super(...search)
  }

  protected async assignCpa(cpa: number[], choices: Choice[]): Promise<boolean> {
    // Set once ComputedCPA is true.
    let sk: bigint | undefined
    // Lines 21 to 23
    for (const { value, x } of choices) {
      if (await this.stopped()) return false
      if (this.k === this.n) {
        if (await this.offerSolution(x)) this.best = [...cpa, value] // Lines 18 and 19
        return true // Line 20: the other values cost no less.
      }
      if (this.prunes(this.k)) {
        sk ??= await protocol3AsAk(this.wire) // Lines 28 to 30
        this.comparisons++
        if (await protocol4AsAk(this.wire, this.C, sk, x)) return true // Lines 31 to 33
      }
      await this.sendCpa(cpa, value) // Lines 35 and 36
      if (!(await this.serveUntilBacktrack(x))) return false
    }
    return true
  }

  private prunes(k: number): boolean {
    return k >= this.k0 && k < this.n
  }

  /** Lines 24 to 26, at A_n. Resolves to A_1's answer. */
  private async offerSolution(x: number): Promise<boolean> {
    const { wire, n } = this
    if (n === 1) return true
    await wire.send(1, MSG.CHECK_SOLUTION, n)
    await protocol2AsAi(wire, x)
    return wire.receiveFlag(1, MSG.SOLUTION_ANS, n)
  }

  /** While its value is in the CPA, an agent takes part in the protocols that later agents invoke. */
  private async serveUntilBacktrack(x: number): Promise<boolean> {
    for (;;) {
      const next = await this.wire.peek()
      if (next.id === MSG.BACKTRACK.id && next.from === this.k + 1)
        return (await this.receiveBacktrack()).complete
      // Senders race each other, so any of a protocol's first messages may be the one that announces it.
      const role = next.k > this.k && (this.k === 1 ? this.roleOfA1(next, x) : this.roleOfAi(next, x))
      if (!role) throw this.wire.fault(next.from)
      await role
    }
  }

  private roleOfA1({ from, id, k }: Heading, x1: number): Promise<void> | undefined {
    const sum = id === MSG.SUM_OF_SHARES.id
    if (k === this.n && (sum || (id === MSG.CHECK_SOLUTION.id && from === k))) return this.checkSolution(x1)
    if (!this.prunes(k)) return undefined
    if (sum ? from === 2 : id === MSG.INVOKE_PROTOCOL_3.id && from === k) return this.takeShare(k, x1)
    const s2 = this.s2.get(k)
    if (id !== MSG.MASKED_SHARE.id || from !== k || s2 === undefined) return undefined
    return protocol4AsA1(this.wire, k, this.C, s2, this.B)
  }

  private roleOfAi({ from, id, k }: Heading, x: number): Promise<void> | undefined {
    const share = id === MSG.SHARE.id && from > 1
    if (k === this.n && share) return protocol2AsAi(this.wire, x)
    if (!this.prunes(k)) return undefined
    const invoked = id === MSG.INVOKE_PROTOCOL_3.id && from === k
    if (this.k === k - 1 ? invoked : share && from < k) return protocol3AsAi(this.wire, k, x)
    if (this.k !== T || id !== MSG.POWER.id || (from !== 1 && from !== k)) return undefined
    return protocol4AsT(this.wire, k, this.C)
  }

  /** Lines 12 to 17. The paper has no unary costs; A_1 adds its own here and in takeShare. */
  private async checkSolution(x1: number): Promise<void> {
    const { wire, n } = this
    await wire.receive(n, MSG.CHECK_SOLUTION, n)
    const cost = Number(await protocol2AsA1(wire)) + x1
    const better = cost < this.B
    if (better) this.B = cost
    await wire.sendFlag(n, MSG.SOLUTION_ANS, n, better)
    if (!this.prunes(this.k0)) this.progress.countArrival(n)
  }

  private async takeShare(k: number, x1: number): Promise<void> {
    this.s2.set(k, modS((await protocol3AsA1(this.wire, k)) + BigInt(x1)))
    if (k === this.k0) this.progress.countArrival(k)
  }
}
