/** Secret vectors, and all that can be done to them without a message. */
import { like, minus, plus, type Kind, type Vector } from './vector.ts'
import { bitAt, gatherWords, joinWords, lowBits, unpack, wordsFor, type Words } from './words.ts'

/** What one holder has of a secret vector: one additive share, or two replicated ones. */
export interface Secret<K extends Kind = Kind> {
  readonly shares: Vector<K>[]
}
export type Numbers = Secret<'number'>
export type Labels = Secret<'label'>
export type Bits = Secret<'bits'>

export const secret = <K extends Kind>(...shares: Vector<K>[]): Secret<K> => ({ shares })

/** In words: for `Bits`, a 32nd of the elements. */
export const lengthOf = (x: Secret): number => x.shares[0].words.length
export const bitsOf = (x: Secret): number => x.shares[0].bits

/** A map that is linear in the secret's group acts on the secret when it acts on every share. */
export function linear<K extends Kind>(x: Secret<K>, map: (words: Words) => Words): Secret<K> {
  return { shares: x.shares.map((share) => like(share, map(share.words))) }
}

/** The same in place, for tables too large to copy: `change` adds a linear map of `source` to `target`. */
export function update(
  target: Numbers,
  source: Numbers,
  change: (target: Words, source: Words) => void,
): void {
  target.shares.forEach((share, i) => change(share.words, source.shares[i].words))
}

/** For labels and bits, adding and subtracting are both exclusive or. */
export const add = <K extends Kind>(x: Secret<K>, y: Secret<K>): Secret<K> => ({
  shares: x.shares.map((share, i) => plus(share, y.shares[i])),
})

export const subtract = <K extends Kind>(x: Secret<K>, y: Secret<K>): Secret<K> => ({
  shares: x.shares.map((share, i) => minus(share, y.shares[i])),
})

/** A view of the same memory, not a copy. */
export const slice = <K extends Kind>(x: Secret<K>, start: number, end?: number): Secret<K> =>
  linear(x, (words) => words.subarray(start, end))

export const gather = <K extends Kind>(x: Secret<K>, indices: Words): Secret<K> =>
  linear(x, (words) => gatherWords(words, indices))

export const concat = <K extends Kind>(xs: Secret<K>[]): Secret<K> => ({
  shares: xs[0].shares.map((share, i) => like(share, joinWords(xs.map((x) => x.shares[i].words)))),
})

/** Each element `times` over: a, a, b, b. */
export const repeat = <K extends Kind>(x: Secret<K>, times: number): Secret<K> =>
  linear(x, (words) => {
    const repeated = new Int32Array(words.length * times)
    for (let i = 0, at = 0; i < words.length; i++) for (let n = 0; n < times; n++) repeated[at++] = words[i]
    return repeated
  })

/** The whole vector `times` over: a, b, a, b. */
export const tile = <K extends Kind>(x: Secret<K>, times: number): Secret<K> =>
  linear(x, (words) => {
    const tiled = new Int32Array(words.length * times)
    tiled.set(words)
    for (let filled = words.length; filled < tiled.length; filled *= 2) tiled.copyWithin(filled, 0, filled)
    return tiled
  })

export const gatherBits = (x: Bits, indices: Words): Bits =>
  linear(x, (words) => {
    const gathered = new Int32Array(wordsFor(indices.length))
    for (let i = 0; i < indices.length; i++) gathered[i >>> 5] |= bitAt(words, indices[i]) << (i & 31)
    return gathered
  })

/** The first `count` bits as labels of one bit. This drops the unused lanes of the last word. */
export const toFlags = (x: Bits, count: number): Labels => ({
  shares: x.shares.map(({ words }) => ({ kind: 'label', bits: 1, words: unpack(words, 1, count) })),
})

/** Labels of `bits` bits, made of x's own moved left by `shift`, or right if it is negative. */
export const shifted = (x: Labels, shift: number, bits: number): Labels => ({
  shares: x.shares.map((share) => {
    const from = lowBits(share.bits)
    const to = lowBits(bits)
    const left = Math.max(shift, 0)
    const right = Math.max(-shift, 0)
    const words = new Int32Array(share.words.length)
    for (let i = 0; i < words.length; i++) words[i] = (((share.words[i] & from) << left) >>> right) & to
    return { kind: 'label', bits, words }
  }),
})
