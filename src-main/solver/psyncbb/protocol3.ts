/**
 * Protocol 3: A_1 and A_k end with additive shares, s_2 and s_k, of x_2 + ... + x_(k-1). Each share alone
 * is uniform. That needs k >= 4: at k = 3, s_2 would be A_2's cost itself.
 */
import { addShares, exchangeShares } from './protocol2.ts'
import { MSG, type Wire } from './wire.ts'

/** Returns s_k. */
export async function protocol3AsAk(wire: Wire): Promise<bigint> {
  const k = wire.self
  // A_(k-1) begins step 1, and each of the others joins when a first share reaches it.
  await wire.send(k - 1, MSG.INVOKE_PROTOCOL_3, k)
  await wire.send(1, MSG.INVOKE_PROTOCOL_3, k)
  return addShares(wire, k, 3, k - 1) // Step 3
}

/** A_2 to A_(k-1). */
export async function protocol3AsAi(wire: Wire, k: number, x: number): Promise<void> {
  if (wire.self === k - 1) await wire.receive(k, MSG.INVOKE_PROTOCOL_3, k)
  const s = await exchangeShares(wire, k, k - 1, x) // Step 1
  await wire.send(wire.self === 2 ? 1 : k, MSG.SUM_OF_SHARES, k, s) // Step 4 for A_2, step 2 for the rest
}

/** Returns s_2. */
export async function protocol3AsA1(wire: Wire, k: number): Promise<bigint> {
  await wire.receive(k, MSG.INVOKE_PROTOCOL_3, k)
  return wire.receive(2, MSG.SUM_OF_SHARES, k)
}
