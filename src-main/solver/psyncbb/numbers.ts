/** The paper's moduli, integers as bytes, and secret draws. */
import { randomBytes } from '#platform/crypto'

/** Shares live in Z_S. */
export const S = 1n << 64n
/** The largest safe prime of 128 bits. The squares of Z_p* form its subgroup of prime order q. */
export const p = (1n << 128n) - 15449n
export const q = (p - 1n) / 2n

export const modS = (value: bigint): bigint => BigInt.asUintN(64, value)

// A DataView of each small message would cost more than the arithmetic, so integers pass through this one.
const scratch = new Uint8Array(16)
const scratchView = new DataView(scratch.buffer)

/** Big-endian, in `width` bytes, at most 16. */
export function writeInteger(bytes: Uint8Array, offset: number, width: number, value: bigint): void {
  if (width > 8) scratchView.setBigUint64(0, value >> 64n)
  scratchView.setBigUint64(8, value)
  for (let at = 0; at < width; at++) bytes[offset + at] = scratch[16 - width + at]
}

export function readInteger(bytes: Uint8Array, offset: number, width: number): bigint {
  for (let at = 0; at < 16; at++) scratch[15 - at] = at < width ? bytes[offset + width - 1 - at] : 0
  const low = scratchView.getBigUint64(8)
  return width > 8 ? (scratchView.getBigUint64(0) << 64n) | low : low
}

// The system's generator is asked in bulk. No byte is handed out twice.
const pool = new DataView(new ArrayBuffer(16 * 1024))
let used = pool.byteLength

function take(bytes: number): number {
  if (used + bytes > pool.byteLength) {
    new Uint8Array(pool.buffer).set(randomBytes(pool.byteLength))
    used = 0
  }
  used += bytes
  return used - bytes
}

/** Uniform in Z_S. */
export function randomShare(): bigint {
  return pool.getBigUint64(take(8))
}

/** Uniform from 0 to limit - 1, for a limit of at most 2^128. */
export function randomBelow(limit: bigint): bigint {
  const bits = (limit - 1n).toString(2).length
  for (;;) {
    const value = BigInt.asUintN(bits, (randomShare() << 64n) | randomShare())
    if (value < limit) return value
  }
}

/** A uniform permutation of 0 to length - 1. */
export function randomOrder(length: number): Uint32Array {
  const order = new Uint32Array(length)
  for (let next = 1; next < length; next++) {
    let position: number
    do position = pool.getUint32(take(4)) >>> Math.clz32(next)
    while (position > next)
    order[next] = order[position]
    order[position] = next
  }
  return order
}
