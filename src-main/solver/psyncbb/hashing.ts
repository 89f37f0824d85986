/** The inner loop of Protocol 5, where nearly all of P-SyncBB's time goes: w <- w * g mod p, then h(w). */
import { _SHA256 } from '@noble/hashes/sha2.js'
import { p } from './numbers.ts'

const ELEMENT_BYTES = 16
export const HASH_BYTES = 32

const WORD = 2 ** 32
/** 2^128 mod p. */
const FOLD = Number((1n << 128n) - p)

/** A group element as four 32-bit words, the highest first. */
function limbsOf(element: bigint): number[] {
  return [96n, 64n, 32n, 0n].map((shift) => Number(BigInt.asUintN(32, element >> shift)))
}

/** SHA-256 of one element. It fits a single block, whose padding is written once. */
class ElementHash extends _SHA256 {
  private readonly initial = this.get()
  private readonly block = new DataView(new ArrayBuffer(64))

  constructor() {
    super()
    this.block.setUint8(ELEMENT_BYTES, 0x80)
    this.block.setUint32(60, 8 * ELEMENT_BYTES)
  }

  write(words: ArrayLike<number>, out: DataView, offset: number): void {
    for (let at = 0; at < 4; at++) this.block.setUint32(4 * at, words[at])
    this.set(...this.initial)
    this.process(this.block, 0)
    const state = this.get()
    for (let at = 0; at < 8; at++) out.setInt32(offset + 4 * at, state[at])
  }
}

const hasher = new ElementHash()

export function h(element: bigint): Uint8Array {
  const hash = new Uint8Array(HASH_BYTES)
  hasher.write(limbsOf(element), new DataView(hash.buffer), 0)
  return hash
}

/** Walks through w, w * g, w * g^2 and so on, in doubles: a BigInt product would cost as much as the hash. */
export class Powers {
  private readonly w: Float64Array
  private readonly sums = new Float64Array(4)
  /** Row i is g * 2^(16 i) mod p. Eight products of 16 by 32 bits add up exactly in a double. */
  private readonly rows = new Float64Array(32)

  constructor(first: bigint, g: bigint) {
    this.w = Float64Array.from(limbsOf(first))
    for (let i = 0; i < 8; i++) this.rows.set(limbsOf((g << BigInt(16 * i)) % p), 4 * i)
  }

  /** Writes h(w), and moves on to the next power. */
  hashInto(out: DataView, offset: number): void {
    const { w, sums, rows } = this
    hasher.write(w, out, offset)
    for (let at = 0; at < 4; at++) {
      let sum = 0
      for (let i = 0; i < 4; i++) {
        const word = w[3 - i]
        sum += (word & 0xffff) * rows[8 * i + at] + (word >>> 16) * rows[8 * i + 4 + at]
      }
      sums[at] = sum
    }
    for (let over = carry(sums, w, 0); over > 0;) over = carry(w, w, over * FOLD)
    // What is left is below 2^128, but may still be p or a little more.
    if (w[0] === WORD - 1 && carry(w, sums, FOLD) > 0) w.set(sums)
  }
}

/** Adds `extra`, brings every word below 2^32, and returns what overflows 2^128. */
function carry(from: Float64Array, to: Float64Array, extra: number): number {
  let over = extra
  for (let at = 3; at >= 0; at--) {
    const sum = from[at] + over
    over = Math.floor(sum / WORD)
    to[at] = sum - over * WORD
  }
  return over
}
