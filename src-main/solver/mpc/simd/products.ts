/** The hottest loop of a search among three holders: weights times a table. */
import { pieces, type Words } from '../words.ts'
import { i32, Kernel, v128, type Value } from '../../../platform/kernel.ts'

/** The table passes through the kernel's memory in pieces of about this many words, which stay in the cache. */
const PIECE = 2 ** 15

/** Bits in a weight. Single bits come 32 to a word. */
type WeightBits = 1 | 32

interface Weights {
  words: Words
  bits: WeightBits
  each: number
}

/** In every lane. `offset` is four times the weight's index. */
function weightAt(weights: Value, offset: Value, bits: WeightBits): Value {
  if (bits === 32) return v128.loadSplat(i32.add(weights, offset))
  const word = i32.load(i32.add(weights, i32.mul(i32.shiftRight(offset, 7), 4)))
  return v128.splat(i32.and(i32.shiftRight(word, i32.shiftRight(offset, 2)), 1))
}

/** Keeps the sums of 4·`vectors` cells in registers while it walks the rows. A row's last block runs past its end. */
const productKernel = (vectors: number, bits: WeightBits): Kernel =>
  new Kernel((body, flipBytes, weights, firstRow, rowsBytes, table, widthBytes, paddedBytes, sums) =>
    body.loop(flipBytes, 4, (query) => {
      const flip = body.word(i32.load(query))
      body.loop(widthBytes, 16 * vectors, (cell) => {
        const to = body.word(i32.add(sums, cell))
        const totals = Array.from({ length: vectors }, (_, i) => body.vector(v128.load(to, 16 * i)))
        const from = body.word(i32.add(table, cell))
        body.loop(rowsBytes, 4, (row) => {
          const offset = body.word(i32.xor(flip, i32.add(firstRow, row)))
          const weight = body.vector(weightAt(weights, offset, bits))
          totals.forEach((total, i) =>
            body.set(total, v128.add(total, v128.mul(weight, v128.load(from, 16 * i)))),
          )
          body.set(from, i32.add(from, widthBytes))
        })
        totals.forEach((total, i) => body.store(to, 16 * i, total))
      })
      body.set(sums, i32.add(sums, paddedBytes))
    }),
  )
const KERNELS = {
  1: { 8: productKernel(2, 1), 16: productKernel(4, 1) },
  32: { 8: productKernel(2, 32), 16: productKernel(4, 32) },
}

/**
 * Adds to each query's row of `sums` every row r of the table times the query's weight at r xor its flip.
 * Each query has `each` weights, a power of two.
 */
export function addProducts(
  sums: Words,
  { words: weights, bits, each }: Weights,
  flips: Words,
  table: Words,
): void {
  const queries = flips.length
  const width = sums.length / queries
  const block = width > 8 ? 16 : 8
  const kernel = KERNELS[bits][block]
  const padded = block * Math.ceil(width / block)
  const mostRows = Math.ceil(PIECE / width)
  const sumsAt = queries + weights.length
  const tableAt = queries + weights.length + queries * padded
  const memory = kernel.memory(tableAt + mostRows * width + block)
  for (let query = 0; query < queries; query++) memory[query] = 4 * (query * each + flips[query])
  memory.set(weights, queries)
  memory.fill(0, sumsAt, tableAt)
  for (const [start, end] of pieces(table.length / width, mostRows)) {
    memory.set(table.subarray(start * width, end * width), tableAt)
    kernel.run(
      ...[queries, queries, start, end - start, tableAt, width, padded, sumsAt].map((words) => 4 * words),
    )
  }
  for (let query = 0, at = 0; query < queries; query++)
    for (let cell = 0; cell < width; cell++) sums[at++] += memory[sumsAt + query * padded + cell]
}
