import { allOf } from './argmin.ts'
import type { Mpc } from './mpc.ts'
import { add, bitsOf, concat, lengthOf, repeat, shifted, toFlags, type Bits, type Labels } from './secret.ts'
import { labels, sliced } from './vector.ts'
import { pack, range, wordsFor } from './words.ts'

/** For each index, `size` flags, of which only the one at that index is set. */
export async function oneHot(mpc: Mpc, indices: Labels, size: number): Promise<Labels> {
  const total = lengthOf(indices) * size
  // An index xor the complement of a position has all bits set just where the two are equal.
  const complements = range(total).map((at) => ~(at % size))
  const agreeing = add(repeat(indices, size), mpc.constant(labels(complements, bitsOf(indices))))
  const planes = Array.from(range(bitsOf(indices)), (bit): Bits => ({
    shares: shifted(agreeing, -bit, 1).shares.map(({ words }) => sliced(pack(words, 1))),
  }))
  return toFlags(await allOf(mpc, concat(planes), wordsFor(total)), total)
}
