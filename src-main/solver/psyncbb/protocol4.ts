/**
 * Protocol 4: is x >= B, where A_1 and A_k share x and only A_1 knows B? A_k and the third party T learn
 * the answer. With a probability near C / S, A_1, A_k or T also learns a bound on x (Theorem 3).
 *
 * "B = infinity" is C + 1, so x - B lies in [-C - 1, C], one wider than in the paper.
 */
import { modS, randomBelow, S } from './numbers.ts'
import { protocol5AsA, protocol5AsB, protocol5AsT, type Inequality } from './protocol5.ts'
import { MSG, type Wire } from './wire.ts'

/** y >= S - C - 1 + r. It holds in Case 2, where y - r = S + x - B. */
const step5 = (k: number, C: number): Inequality => ({ k, A: k, B: 1, K: 2 * C + 1 })
/** r >= y + 1, as in Theorem 5. It holds if x < B, and then r - y - 1 = B - x - 1. */
const step6 = (k: number, C: number): Inequality => ({ k, A: 1, B: k, K: C })

/** Returns whether x >= B. */
export async function protocol4AsAk(wire: Wire, C: number, share: bigint, xk: number): Promise<boolean> {
  const k = wire.self
  const sk = modS(share + BigInt(xk)) // Step 1
  let r = randomBelow(S - BigInt(C)) // Step 2
  await wire.send(1, MSG.MASKED_SHARE, k, sk + r) // Step 3
  if (await protocol5AsA(wire, step5(k, C), S - BigInt(C + 1) + r)) r += S // Step 5
  return !(await protocol5AsB(wire, step6(k, C), r)) // Step 6
}

export async function protocol4AsA1(wire: Wire, k: number, C: number, s2: bigint, B: number): Promise<void> {
  const masked = await wire.receive(k, MSG.MASKED_SHARE, k, 2n * S - BigInt(C + 1))
  const y = s2 + masked - BigInt(B) // Step 4
  await protocol5AsB(wire, step5(k, C), y) // Step 5
  await protocol5AsA(wire, step6(k, C), y + 1n) // Step 6
}

export async function protocol4AsT(wire: Wire, k: number, C: number): Promise<void> {
  await protocol5AsT(wire, step5(k, C))
  await protocol5AsT(wire, step6(k, C))
}
