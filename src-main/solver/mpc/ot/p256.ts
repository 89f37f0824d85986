/**
 * What Masny-Rindal needs of P-256 beyond the platform, which multiplies points but cannot add them. Warming up
 * a JavaScript curve library for these few sums would cost more than the sums.
 * A point is its 65 bytes: 4, x, y. The tests compare all of this with @noble/curves.
 */
import { sha512, wholePoint } from '#platform/crypto'
import { invert } from '@noble/curves/abstract/modular.js'

const P = 0xffffffff00000001000000000000000000000000ffffffffffffffffffffffffn
const B = 0x5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604bn
export const POINT_BYTES = 65

function coordinates(point: Uint8Array): [x: bigint, y: bigint] {
  const hex = Buffer.from(point.buffer, point.byteOffset, POINT_BYTES).toString('hex')
  return [BigInt(`0x${hex.slice(2, 66)}`), BigInt(`0x${hex.slice(66)}`)]
}

/** The group has prime order, so nothing more needs checking. */
export function isPoint(bytes: Uint8Array): boolean {
  const [x, y] = coordinates(bytes)
  return bytes[0] === 4 && x < P && y < P && (y * y - (x * x - 3n) * x - B) % P === 0n
}

/**
 * Each left point plus its right one, or minus with a sign of -1, with one inversion for all.
 * Nothing if some two have the same x, which does not happen by chance.
 */
export function addAll(lefts: Uint8Array[], rights: Uint8Array[], sign: 1n | -1n): Uint8Array[] | undefined {
  const pairs = lefts.map((left, i) => [...coordinates(left), ...coordinates(rights[i])])
  const products = [1n]
  for (const [i, [x1, , x2]] of pairs.entries()) products.push((products[i] * (x2 - x1)) % P)
  if (products[pairs.length] === 0n) return undefined
  const hex = (value: bigint): string => (((value % P) + P) % P).toString(16).padStart(64, '0')
  const sums = new Array<Uint8Array>(pairs.length)
  for (let i = pairs.length - 1, inverse = invert(products[i + 1], P); i >= 0; i--) {
    const [x1, y1, x2, y2] = pairs[i]
    const slope = ((sign * y2 - y1) * inverse * products[i]) % P
    const x = (slope * slope - x1 - x2) % P
    sums[i] = Buffer.from(`04${hex(x)}${hex(slope * (x1 - x) - y1)}`, 'hex')
    inverse = (inverse * (x2 - x1)) % P
  }
  return sums
}

/** A uniform point whose logarithm nobody knows: a hashed sign and x, again until x is on the curve, as half are. */
export function hashToCurve(text: string): Uint8Array {
  for (let tries = 1; ; tries++) {
    const compressed = sha512(`${text}, try ${tries}`).subarray(0, 33)
    compressed[0] = 2 | (compressed[0] & 1)
    const point = wholePoint(compressed)
    if (point) return point
    // So many misses are not chance.
    if (tries === 128) throw new Error('This platform lacks the curve P-256')
  }
}
