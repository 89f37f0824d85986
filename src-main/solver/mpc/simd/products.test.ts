import { expect, test } from 'vitest'
import { Prg } from '../random.ts'
import { bitAt, wordsFor } from '../words.ts'
import { addProducts } from './products.ts'

const SHAPES = [
  { queries: 3, rows: 1, each: 1, width: 1 },
  { queries: 7, rows: 3, each: 4, width: 8 },
  { queries: 5, rows: 61, each: 64, width: 19 },
  { queries: 2, rows: 900, each: 1024, width: 40 },
]

test.each(SHAPES.flatMap((shape) => ([1, 32] as const).map((bits) => ({ ...shape, bits }))))(
  '$rows rows of $width, times weights of $bits bits, add up as in a plain loop',
  ({ queries, rows, each, width, bits }) => {
    const prg = new Prg(new Uint8Array(16))
    const [sums, table] = [prg.words(queries * width), prg.words(rows * width)]
    const words = prg.words(wordsFor(queries * each * bits))
    const flips = prg.words(queries).map((flip) => flip & (each - 1))
    const expected = sums.map((sum, at) => {
      const query = Math.floor(at / width)
      for (let row = 0; row < rows; row++) {
        const position = query * each + (row ^ flips[query])
        sum += Math.imul(
          bits === 1 ? bitAt(words, position) : words[position],
          table[row * width + (at % width)],
        )
      }
      return sum
    })
    addProducts(sums, { words, bits, each }, flips, table)
    expect(sums).toEqual(expected)
  },
)
