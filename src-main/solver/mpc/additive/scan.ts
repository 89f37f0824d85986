/**
 * Reads rows by secret index among three holders or more. Each index becomes a flag for every row, one `select` keeps
 * the flagged rows of all tables, and what it leaves is added up. So the rounds do not grow with the tables' number.
 */
import type { Lookup, Mpc } from '../mpc.ts'
import { oneHot } from '../one-hot.ts'
import { bitsOf, concat, gather, lengthOf, linear, shifted, slice, type Numbers } from '../secret.ts'
import { range } from '../words.ts'

export async function scan(mpc: Mpc, lookups: Lookup[], width: number): Promise<Numbers> {
  const queries = lengthOf(lookups[0].index)
  const heights = lookups.map(({ table }) => lengthOf(table) / width)
  const tallest = Math.max(...heights)
  const bits = Math.max(...lookups.map(({ index }) => bitsOf(index)))
  const flags = await oneHot(mpc, concat(lookups.map(({ index }) => shifted(index, 0, bits))), tallest)

  // For each query in turn, every row of every table: where its flag stands, and where its first cell does.
  const cells = concat(lookups.map(({ table }) => table))
  const rows = lengthOf(cells) / width
  const flagAt = new Int32Array(queries * rows)
  for (let query = 0, at = 0; query < queries; query++)
    for (const [table, height] of heights.entries())
      for (let row = 0; row < height; row++) flagAt[at++] = (table * queries + query) * tallest + row
  const cellAt = range(queries * rows).map((at) => (at % rows) * width)

  const columns = Array.from(range(width), (column) => gather(slice(cells, column), cellAt))
  const kept = await mpc.select(gather(flags, flagAt), columns)
  return linear(concat(kept), (words) => {
    const sums = new Int32Array(queries * width)
    for (let column = 0, at = 0; column < width; column++)
      for (let query = 0; query < queries; query++)
        for (let row = 0; row < rows; row++) sums[query * width + column] += words[at++]
    return sums
  })
}
