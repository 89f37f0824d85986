import type { Mpc } from './mpc.ts'
import { lengthOf, secret, subtract, type Numbers } from './secret.ts'
import { labels, numbers } from './vector.ts'
import { lowBits } from './words.ts'

/**
 * The same numbers at another width that holds them. Only for two additive holders, and for numbers whose top bit is 0.
 *
 * Without their top bits, the two shares add up to the number plus any carry into the top. The number has 0 there,
 * so that carry is the xor of the shares' top bits: each holder's top bit is already its share of it.
 */
export async function widened(mpc: Mpc, x: Numbers, bits: number): Promise<Numbers> {
  const [own] = x.shares
  const top = own.bits - 1
  const lower = own.words.map((word) => word & lowBits(top))
  const carry = own.words.map((word) => (word >> top) & 1)
  const [carried] = await mpc.select(secret(labels(carry, 1)), [
    mpc.constant(numbers(new Int32Array(lengthOf(x)).fill(2 ** top), bits)),
  ])
  return subtract(secret(numbers(lower, bits)), carried)
}
