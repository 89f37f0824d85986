/** Costs that set in where a secret number reaches a public threshold. Nothing is opened. */
import { lessThan } from '../mpc/compare.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { bitsOf, concat, lengthOf, tile, toFlags, type Numbers } from '../mpc/secret.ts'
import { filled, sumOf } from './local.ts'

/** A charge on every number that is `from` or more. */
export interface Surcharge {
  from: number
  cost: number
}

/** For each number, the sum of the surcharges that it reaches. */
export async function charged(mpc: Mpc, x: Numbers, surcharges: Surcharge[], bits: number): Promise<Numbers> {
  const count = lengthOf(x)
  const below = concat(surcharges.map(({ from }) => filled(mpc, from - 1, bitsOf(x), count)))
  const reached = toFlags(await lessThan(mpc, below, tile(x, surcharges.length)), lengthOf(below))
  const [charges] = await mpc.select(reached, [
    concat(surcharges.map(({ cost }) => filled(mpc, cost, bits, count))),
  ])
  return sumOf(charges, count)
}
