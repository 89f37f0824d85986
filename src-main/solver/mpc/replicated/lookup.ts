/**
 * Reads rows by secret index, one share of the table at a time. Every query touches every row.
 *
 * The index is c xor d, where d is one of its shares and c is known to the holder who lacks d. That holder splits
 * the vector with a 1 at c between the other two. They reorder their halves by d, which moves the 1 to the index,
 * and multiply them by the share of the table that they have in common. All three play all three parts at once.
 */
import type { Lookup } from '../mpc.ts'
import type { Prg } from '../random.ts'
import { bitsOf, lengthOf, type Numbers } from '../secret.ts'
import { addProducts } from '../simd/products.ts'
import { minus, numbers, plus, sliced, valuesOf, type Vector } from '../vector.ts'
import { bitAt, wordsFor, type Words } from '../words.ts'
import type { Neighbours } from './reshare.ts'

/** What a round is taken to be worth, in bits sent by each holder. */
const BITS_A_ROUND = 2 ** 16

export async function lookup(holders: Neighbours, lookups: Lookup[], width: number): Promise<Numbers> {
  const queries = lengthOf(lookups[0].index)
  const bits = bitsOf(lookups[0].table)
  const sums = numbers(new Int32Array(queries * width), bits)
  const saved = lookups.reduce(
    (sum, { index }) => sum + 2 ** bitsOf(index) * (bits - 1) - (2 * width + 1) * bits,
    0,
  )
  await (queries * saved > BITS_A_ROUND ? byBits : byNumbers)(holders, lookups, sums)
  const [rows] = await holders.reshare([sums])
  return rows
}

/** For each query, where its 1 stands among all the queries' vectors. */
function onesOf({ index }: Lookup): Words {
  const positions = valuesOf(plus(index.shares[0], index.shares[1]))
  for (let query = 0; query < positions.length; query++) positions[query] += query << bitsOf(index)
  return positions
}

function multiply(sums: Words, { kind, words }: Vector, { table, index }: Lookup, share: number): void {
  const weights = { words, bits: kind === 'bits' ? 1 : 32, each: 2 ** bitsOf(index) } as const
  addProducts(sums, weights, valuesOf(index.shares[share]), table.shares[share].words)
}

/** Each vector is split into numbers, in one round. */
async function byNumbers(holders: Neighbours, lookups: Lookup[], sums: Vector): Promise<void> {
  const halves = lookups.map((each) => {
    const words = holders.withNext.words(lengthOf(each.index) << bitsOf(each.index))
    for (const one of onesOf(each)) words[one]++
    return numbers(words, sums.bits)
  })
  await holders.previous.send(halves)
  const subtracted = numbers(new Int32Array(sums.words.length), sums.bits)
  lookups.forEach((each, i) => multiply(subtracted.words, holders.withPrevious.mask(halves[i]), each, 1))
  const ofNext = await holders.next.receive(halves)
  lookups.forEach((each, i) => multiply(sums.words, ofNext[i], each, 0))
  minus(sums, subtracted, sums.words)
}

/**
 * For tables with far more rows than columns, in two rounds. Each vector is split into bits by xor, so the two products
 * differ by the row times a sign, which only the splitter knows. The two send it their products under masks. It applies
 * the sign to their difference, and they take sign times mask off again with halves of the sign.
 */
async function byBits(holders: Neighbours, lookups: Lookup[], sums: Vector): Promise<void> {
  const { previous, next, withPrevious, withNext } = holders
  const queries = lengthOf(lookups[0].index)
  const signs = numbers(new Int32Array(lookups.length * queries), sums.bits)
  const halves = lookups.map((each, i) => {
    const words = withNext.words(wordsFor(queries << bitsOf(each.index)))
    onesOf(each).forEach((one, query) => {
      signs.words[i * queries + query] = 1 - 2 * bitAt(words, one)
      words[one >>> 5] ^= 1 << (one & 31)
    })
    return sliced(words)
  })
  await previous.send([withNext.subtractMask(signs), ...halves])
  const ofPrevious = halves.map((half) => withPrevious.mask(half))
  const signsOfPrevious = withPrevious.mask(signs)
  const [signsOfNext, ...ofNext] = await next.receive([signs, ...halves])

  const shape = numbers(new Int32Array(lookups.length * sums.words.length), sums.bits)
  const multiplyAll = (weights: Vector[], share: number, common: Prg, signHalves: Vector): Vector => {
    const masks = [common.mask(shape), common.mask(shape)]
    addSigned(sums.words, signHalves.words, minus(masks[1], masks[0]).words, queries)
    lookups.forEach((each, i) => {
      const products = masks[share].words.subarray(i * sums.words.length, (i + 1) * sums.words.length)
      multiply(products, weights[i], each, share)
    })
    return masks[share]
  }
  await next.send([multiplyAll(ofNext, 0, withPrevious, signsOfNext)])
  await previous.send([multiplyAll(ofPrevious, 1, withNext, signsOfPrevious)])
  const [sent] = await previous.receive([shape])
  const [drawn] = await next.receive([shape])
  addSigned(sums.words, signs.words, minus(sent, drawn).words, queries)
}

/** `rows` has a row for each sign: one table's queries, then the next table's. */
function addSigned(sums: Words, signs: Words, rows: Words, queries: number): void {
  const width = sums.length / queries
  for (let row = 0, at = 0; row < signs.length; row++)
    for (let cell = 0, to = (row % queries) * width; cell < width; cell++)
      sums[to++] += Math.imul(signs[row], rows[at++])
}
