/**
 * Protocol 2: secure summation. A_1 learns x_2 + ... + x_n, and nobody learns anything else, unless agents
 * pool what they see. With n = 2 that sum is A_2's own cost.
 */
import { modS, randomShare } from './numbers.ts'
import { MSG, type Wire } from './wire.ts'

/** Steps 1 to 3 among A_2 to A_last, during A_k's turn. Returns this agent's s_j. */
export async function exchangeShares(wire: Wire, k: number, last: number, x: number): Promise<bigint> {
  // Steps 1 and 2. The share that is kept makes all of them add up to x.
  let s = BigInt(x)
  for (let j = 2; j <= last; j++) {
    if (j === wire.self) continue
    const share = randomShare()
    s -= share
    await wire.send(j, MSG.SHARE, k, share)
  }
  // Step 3
  for (let i = 2; i <= last; i++) if (i !== wire.self) s += await wire.receive(i, MSG.SHARE, k)
  return modS(s)
}

/** Adds the s_j of A_first to A_last. */
export async function addShares(wire: Wire, k: number, first: number, last: number): Promise<bigint> {
  let sum = 0n
  for (let j = first; j <= last; j++) sum += await wire.receive(j, MSG.SUM_OF_SHARES, k)
  return modS(sum)
}

/** A_2 to A_n. A_n begins, and each of the others joins when a first share reaches it. */
export async function protocol2AsAi(wire: Wire, x: number): Promise<void> {
  const s = await exchangeShares(wire, wire.n, wire.n, x)
  await wire.send(1, MSG.SUM_OF_SHARES, wire.n, s) // Step 4
}

export function protocol2AsA1(wire: Wire): Promise<bigint> {
  return addShares(wire, wire.n, 2, wire.n) // Step 5
}
