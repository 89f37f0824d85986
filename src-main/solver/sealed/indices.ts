/** Secret labels that are indices into a list. Nothing is opened. */
import type { Mpc } from '../mpc/mpc.ts'
import { bitsOf, lengthOf, slice, type Labels } from '../mpc/secret.ts'
import { labels, numbers } from '../mpc/vector.ts'
import { bitsIn } from './local.ts'
import { transposed } from './tables.ts'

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
        Int32Array.of(words.reduce((label, bit, position) => label | ((bit & 1) << position), 0)),
        bitsOf(list),
      ),
    ),
  }))
}
