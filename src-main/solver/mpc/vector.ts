/** Plain vectors as one party sees them: a public value, a mask, or its share of a secret. */
import { lowBits, type Words } from './words.ts'

/**
 * How shares combine. `number`: by addition modulo 2^bits. `label`: by exclusive or, one element a word.
 * `bits`: by exclusive or, 32 elements a word.
 */
export type Kind = 'number' | 'label' | 'bits'

export interface Vector<K extends Kind = Kind> {
  readonly kind: K
  /** Only this many low bits of each word count. The rest hold whatever arithmetic left there. */
  readonly bits: number
  readonly words: Words
}

export const numbers = (words: Words, bits: number): Vector<'number'> => ({ kind: 'number', bits, words })
export const labels = (words: Words, bits: number): Vector<'label'> => ({ kind: 'label', bits, words })
export const sliced = (words: Words): Vector<'bits'> => ({ kind: 'bits', bits: 32, words })

/** Other words of the same kind and width. */
export const like = <K extends Kind>({ kind, bits }: Vector<K>, words: Words): Vector<K> => ({
  kind,
  bits,
  words,
})

export const zerosLike = <K extends Kind>(vector: Vector<K>): Vector<K> =>
  like(vector, new Int32Array(vector.words.length))

/** The result goes into `into` if given, which may be either operand's words. A new array costs as much as the loop. */
export function plus<K extends Kind>(left: Vector<K>, right: Vector<K>, into?: Words): Vector<K> {
  if (left.kind !== 'number') return like(left, xor(left.words, right.words, into))
  const a = left.words
  const b = right.words
  const sum = into ?? new Int32Array(a.length)
  for (let i = 0; i < sum.length; i++) sum[i] = a[i] + b[i]
  return like(left, sum)
}

export function minus<K extends Kind>(left: Vector<K>, right: Vector<K>, into?: Words): Vector<K> {
  if (left.kind !== 'number') return like(left, xor(left.words, right.words, into))
  const a = left.words
  const b = right.words
  const difference = into ?? new Int32Array(a.length)
  for (let i = 0; i < difference.length; i++) difference[i] = a[i] - b[i]
  return like(left, difference)
}

export function xor(a: Words, b: Words, result: Words = new Int32Array(a.length)): Words {
  for (let i = 0; i < result.length; i++) result[i] = a[i] ^ b[i]
  return result
}

export function and(a: Words, b: Words): Words {
  const result = new Int32Array(a.length)
  for (let i = 0; i < result.length; i++) result[i] = a[i] & b[i]
  return result
}

/** Zero wherever the low bit of the flag is 0. */
export function where<K extends Kind>(flags: Words, vector: Vector<K>): Vector<K> {
  const { words } = vector
  const kept = new Int32Array(words.length)
  for (let i = 0; i < kept.length; i++) kept[i] = words[i] & -(flags[i] & 1)
  return like(vector, kept)
}

/** The words without their meaningless high bits. */
export function valuesOf({ words, bits }: Vector): Words {
  const mask = lowBits(bits)
  const values = new Int32Array(words.length)
  for (let i = 0; i < values.length; i++) values[i] = words[i] & mask
  return values
}
