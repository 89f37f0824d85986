/** Secret labels that are indices into a list. Nothing is opened. */
import { allOf } from '../mpc/argmin.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { add, bitsOf, concat, lengthOf, repeat, shifted, slice, toFlags } from '../mpc/secret.ts'
import type { Bits, Labels } from '../mpc/secret.ts'
import { labels, numbers, sliced } from '../mpc/vector.ts'
import { pack, range, wordsFor } from '../mpc/words.ts'
import { bitsIn } from './local.ts'
import { transposed } from './tables.ts'

/** For each index, `size` flags, of which only the one at that index is set. */
export async function oneHot(mpc: Mpc, indices: Labels, size: number): Promise<Labels> {
  const total = lengthOf(indices) * size
  // An index xor the complement of a place has all bits set just where the two are equal.
  const complements = range(total).map((at) => ~(at % size))
  const agreeing = add(repeat(indices, size), mpc.constant(labels(complements, bitsOf(indices))))
  const planes = Array.from(range(bitsOf(indices)), (bit): Bits => ({
    shares: shifted(agreeing, -bit, 1).shares.map(({ words }) => sliced(pack(words, 1))),
  }))
  return toFlags(await allOf(mpc, concat(planes), wordsFor(total)), total)
}

/** The label of each list at its own index, in one lookup. A bit of a label is also a number modulo 2. */
export async function labelsAt(mpc: Mpc, lists: Labels[], indices: Labels[]): Promise<Labels[]> {
  const starts = [0]
  for (const list of lists) starts.push(starts[starts.length - 1] + bitsOf(list))
  const width = starts[lists.length]
  const lookups = lists.map((list, at) => {
    const shares = bitsIn(list).shares.map(({ words }) => {
      const cells = new Int32Array(width * lengthOf(list))
      cells.set(words, starts[at] * lengthOf(list))
      return numbers(transposed(cells, lengthOf(list)), 1)
    })
    return { table: { shares }, index: indices[at] }
  })
  const row = await mpc.lookup(lookups, width)
  return lists.map((list, at) => ({
    shares: slice(row, starts[at], starts[at + 1]).shares.map(({ words }) =>
      labels(
        Int32Array.of(words.reduce((label, bit, place) => label | ((bit & 1) << place), 0)),
        bitsOf(list),
      ),
    ),
  }))
}
