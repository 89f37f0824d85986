import type { Lookup } from '../mpc.ts'
import { bitsOf, lengthOf, type Numbers } from '../secret.ts'
import { numbers, plus, valuesOf, type Vector } from '../vector.ts'
import type { Words } from '../words.ts'
import type { Circle } from './circle.ts'

/**
 * Reads rows by secret index in two rounds, one share of the table at a time.
 *
 * The index is c xor d, where d is one of its shares and c is known to the holder who lacks d. It deals
 * the vector with a 1 at c. The other two reorder their halves by d, which moves the 1 to the index, and
 * multiply them by the share of the table that they have in common. Every query touches every row.
 */
export async function lookup(circle: Circle, lookups: Lookup[], width: number): Promise<Numbers> {
  const bits = bitsOf(lookups[0].table)
  const halves = await circle.deal(
    lookups.map(({ index }) => numbers(unitVectors(plus(index.shares[0], index.shares[1])), bits)),
  )
  const sums = new Int32Array(lengthOf(lookups[0].index) * width)
  lookups.forEach(({ table, index }, i) => {
    for (const share of [0, 1])
      addProducts(sums, halves[share][i].words, index.shares[share], table.shares[share].words, width)
  })
  const [rows] = await circle.replicate([numbers(sums, bits)])
  return rows
}

function unitVectors(positions: Vector): Words {
  const vectors = new Int32Array(positions.words.length << positions.bits)
  valuesOf(positions).forEach((position, query) => (vectors[(query << positions.bits) + position] = 1))
  return vectors
}

/** The hottest loop of a search. Taking four rows at a time saves most of the loads and stores of sums. */
function addProducts(sums: Words, weights: Words, reorder: Vector, table: Words, width: number): void {
  const rows = table.length / width
  const flips = valuesOf(reorder)
  for (let query = 0; query < flips.length; query++) {
    const base = (query << reorder.bits) ^ flips[query]
    const out = query * width
    let row = 0
    for (; row + 4 <= rows; row += 4) {
      const w0 = weights[base ^ row]
      const w1 = weights[base ^ (row + 1)]
      const w2 = weights[base ^ (row + 2)]
      const w3 = weights[base ^ (row + 3)]
      for (let cell = 0, at = row * width; cell < width; cell++, at++)
        sums[out + cell] +=
          Math.imul(w0, table[at]) +
          Math.imul(w1, table[at + width]) +
          Math.imul(w2, table[at + 2 * width]) +
          Math.imul(w3, table[at + 3 * width])
    }
    for (; row < rows; row++) {
      const weight = weights[base ^ row]
      for (let cell = 0; cell < width; cell++)
        sums[out + cell] += Math.imul(weight, table[row * width + cell])
    }
  }
}
