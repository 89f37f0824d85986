/** More operations on secrets that need no message. */
import { valueBits } from '../../../shared/privacy/openings.ts'
import type { Mpc } from '../mpc/mpc.ts'
import {
  bitsOf,
  concat,
  linear,
  shifted,
  slice,
  type Labels,
  type Numbers,
  type Secret,
} from '../mpc/secret.ts'
import { labels, numbers, type Kind } from '../mpc/vector.ts'
import { range } from '../mpc/words.ts'
import { transposed } from './tables.ts'

/** A public number, `length` times. */
export const filled = (mpc: Mpc, value: number, bits: number, length = 1): Numbers =>
  mpc.constant(numbers(new Int32Array(length).fill(value), bits))

/** A public label. */
export const flag = (mpc: Mpc, value: number, bits = 1): Labels =>
  mpc.constant(labels(Int32Array.of(value), bits))

/** The public labels 0 to size - 1, `times` over. */
export const indices = (mpc: Mpc, size: number, times = 1): Labels =>
  mpc.constant(
    labels(
      range(size * times).map((at) => at % size),
      valueBits(size),
    ),
  )

/** A table with its rows and columns swapped. */
export const turned = (table: Numbers, columns: number): Numbers =>
  linear(table, (words) => transposed(words, columns))

export const negated = (x: Numbers): Numbers => linear(x, (words) => words.map((word) => -word))

/** The lowest bit of every label, then the next bit of every label, and so on. */
export const bitsIn = (x: Labels): Labels =>
  concat(Array.from({ length: bitsOf(x) }, (_, bit) => shifted(x, -bit, 1)))

/** Consecutive parts of these lengths. */
export function cutInto<K extends Kind>(x: Secret<K>, lengths: number[]): Secret<K>[] {
  let at = 0
  return lengths.map((length) => slice(x, at, (at += length)))
}

/** The sum of all rows, each `width` long. */
export function sumOf<K extends 'number' | 'label'>(x: Secret<K>, width = 1): Secret<K> {
  const isNumber = x.shares[0].kind === 'number'
  return linear(x, (words) => {
    const sums = new Int32Array(width)
    for (let row = 0; row < words.length; row += width)
      for (let at = 0; at < width; at++)
        sums[at] = isNumber ? sums[at] + words[row + at] : sums[at] ^ words[row + at]
    return sums
  })
}

/** Each element, plus all before it. */
export const runningSums = (x: Numbers): Numbers =>
  linear(x, (words) => {
    const sums = words.slice()
    for (let at = 1; at < sums.length; at++) sums[at] += sums[at - 1]
    return sums
  })
