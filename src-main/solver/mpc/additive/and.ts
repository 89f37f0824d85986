/** Products of shared bits, 32 to a word. Every two holders play both parts at once. */
import { and, sliced, xor } from '../vector.ts'
import { pieces, type Words } from '../words.ts'
import type { Peer } from './peers.ts'
import { MOST_OTS, type Ots } from '../ot/ots.ts'

/** x and y for each y (up to 32), where all are shared among this holder and these peers. One round. */
export async function conjoin(peers: Peer[], x: Words, ys: Words[]): Promise<Words[]> {
  const products = ys.map((y) => and(x, y))
  for (const [start, end] of pieces(x.length, MOST_OTS / 32)) {
    const piece = (words: Words): Words => words.subarray(start, end)
    for (const terms of await Promise.all(peers.map(({ ots }) => crossTerms(ots, piece(x), ys.map(piece)))))
      products.map(piece).forEach((product, i) => xor(product, terms[i], product))
  }
  return products
}

/**
 * Shares of (own x and their y) xor (their x and own y), with one OT each way for each bit of x.
 * The receiver's random choice masks x, and a bit of the pad that it did not choose masks each y.
 */
async function crossTerms(ots: Ots, x: Words, ys: Words[]): Promise<Words[]> {
  const { choices, zero, one, chosen } = await ots.random(32 * x.length, 1)
  const [zeros, ones, chosens] = [zero, one, chosen].map(([pads]) => ys.map((_, bit) => plane(pads, bit)))
  const gaps = zeros.map((pad, i) => xor(pad, ones[i]))
  const masked = [xor(x, choices), ...ys.map((y, i) => xor(y, gaps[i]))]
  const [theirX, ...theirYs] = await ots.duplex.exchange(masked.map(sliced))
  return theirYs.map((theirY, i) =>
    xor(xor(and(x, theirY.words), chosens[i]), xor(and(theirX.words, gaps[i]), zeros[i])),
  )
}

/** One bit of every pad, 32 to a word. */
function plane(pads: Words, bit: number): Words {
  const bits = new Int32Array(pads.length / 32)
  for (let word = 0, at = 0; word < bits.length; word++) {
    let lanes = 0
    for (let lane = 0; lane < 32; lane++) lanes |= ((pads[at++] >> bit) & 1) << lane
    bits[word] = lanes
  }
  return bits
}
