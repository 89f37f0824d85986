/**
 * AES and GHASH in WebAssembly's vector instructions. WebCrypto has no single blocks and no answer without waiting,
 * and libraries in JavaScript index tables by secret bytes, which the processor's cache can give away. Here no
 * address and no branch depends on a key or on the data.
 */
import { i32, Kernel, v128, type Body, type Value } from '../kernel.ts'

const BLOCK = 16
/** Data passes through a kernel's memory in pieces of this many bytes, which bounds it. */
const PIECE = 2 ** 15

const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index)

/** Times x, in AES's field. */
const doubled = (byte: number): number => ((byte << 1) ^ (0x11b & -(byte >> 7))) & 0xff

/** FIPS 197, 5.1.1: the inverse in the field, and then an affine map. 3 generates the field. */
const S_BOX = ((): Uint8Array => {
  const powers = [1]
  for (let k = 0; k < 254; k++) powers.push(powers[k] ^ doubled(powers[k]))
  const box = new Uint8Array(256).fill(0x63)
  powers.forEach((byte, k) => {
    const inverse = powers[(255 - k) % 255]
    const spread = inverse ^ (inverse << 1) ^ (inverse << 2) ^ (inverse << 3) ^ (inverse << 4)
    box[byte] ^= spread ^ (spread >> 8)
  })
  return box
})()

/** It reads the whole box, and keeps the one entry. */
function substituted(byte: number): number {
  let found = 0
  for (let at = 0; at < 256; at++) found |= S_BOX[at] & (((at ^ byte) - 1) >> 8)
  return found
}

/** FIPS 197, 5.2. */
function roundKeys(key: Uint8Array): Uint8Array {
  const keys = new Uint8Array(BLOCK * (key.length / 4 + 7))
  keys.set(key)
  for (let at = key.length, constant = 1; at < keys.length; at += 4) {
    let word = [...keys.subarray(at - 4, at)]
    if (at % key.length === 0) {
      word = [...word.slice(1), word[0]].map(substituted)
      word[0] ^= constant
      constant = doubled(constant)
    } else if (key.length === 32 && at % BLOCK === 0) word = word.map(substituted)
    word.forEach((byte, k) => (keys[at + k] = byte ^ keys[at + k - key.length]))
  }
  return keys
}

/** The cipher's memory has the S-box, the round keys, and then the blocks. */
const KEYS_AT = 256
const BLOCKS_AT = 512

const everyByte = (byte: number): Value => v128.splat(byte * 0x01010101)
const SHIFT_ROWS = upTo(16).map((at) => (at + 4 * (at % 4)) % 16)
const rotatedColumns = (state: Value, by: number): Value =>
  v128.shuffle(
    state,
    upTo(16).map((at) => at - (at % 4) + ((at + by) % 4)),
  )

/** Each row of the box is looked up for all bytes at once, and gives zero for those that belong to another row. */
function substituteAndShift(state: Value): Value {
  const rows = upTo(16).map((row) =>
    v128.swizzle(v128.load(i32.constant(0), BLOCK * row), v128.xor(state, everyByte(row << 4))),
  )
  return v128.shuffle(
    rows.reduce((sum, row) => v128.xor(sum, row)),
    SHIFT_ROWS,
  )
}

/** Byte a of a column a, b, c, d becomes 2(a + b) + b + (c + d). */
function mixColumns(body: Body, state: Value): Value {
  const next = body.vector(rotatedColumns(state, 1))
  const pair = body.vector(v128.xor(state, next))
  const carries = v128.and(v128.shiftBytesRightWithSign(pair, 7), everyByte(0x1b))
  const twice = v128.xor(v128.addBytes(pair, pair), carries)
  return v128.xor(v128.xor(twice, next), rotatedColumns(pair, 2))
}

/** Round by round over all the blocks, so that the processor can work on several at once. */
const cipher = new Kernel((body, bytes, lastKey) => {
  const eachBlock = (change: (state: Value) => Value): void =>
    body.loop(bytes, BLOCK, (at) => body.store(at, BLOCKS_AT, change(body.vector(v128.load(at, BLOCKS_AT)))))
  eachBlock((state) => v128.xor(state, v128.load(i32.constant(0), KEYS_AT)))
  body.loop(i32.add(lastKey, -BLOCK), BLOCK, (key) =>
    eachBlock((state) =>
      v128.xor(mixColumns(body, body.vector(substituteAndShift(state))), v128.load(key, KEYS_AT + BLOCK)),
    ),
  )
  eachBlock((state) => v128.xor(substituteAndShift(state), v128.load(lastKey, KEYS_AT)))
})

function memoryOf(kernel: Kernel, bytes: number): Uint8Array {
  return new Uint8Array(kernel.memory(bytes / 4).buffer, 0, bytes)
}

/** Under a key of 16 or 32 bytes. */
export function blockCipher(key: Uint8Array): (blocks: Uint8Array) => Uint8Array {
  const keys = roundKeys(key)
  return (blocks) => {
    const memory = memoryOf(cipher, BLOCKS_AT + PIECE)
    memory.set(S_BOX)
    memory.set(keys, KEYS_AT)
    const encrypted = new Uint8Array(blocks.length)
    for (let start = 0; start < blocks.length; start += PIECE) {
      const piece = blocks.subarray(start, start + PIECE)
      memory.set(piece, BLOCKS_AT)
      cipher.run(piece.length, keys.length - BLOCK)
      encrypted.set(memory.subarray(BLOCKS_AT, BLOCKS_AT + piece.length), start)
    }
    return encrypted
  }
}

/** The hash's memory has the key times each power of x, the sum so far, and then the blocks. */
const SUM_AT = 128 * BLOCK
const DATA_AT = SUM_AT + BLOCK

/** For each block, sum = (sum + block) · key: every multiple is read, and added under the mask of its bit. */
const hash = new Kernel((body, bytes) => {
  const start = i32.constant(0)
  body.loop(bytes, BLOCK, (at) => {
    body.store(start, SUM_AT, v128.xor(v128.load(start, SUM_AT), v128.load(at, DATA_AT)))
    const product = body.vector(v128.splat(0))
    body.loop(BLOCK, 1, (byte) => {
      const bits = body.vector(v128.loadByteSplat(byte, SUM_AT))
      const multiples = body.word(i32.mul(byte, 8 * BLOCK))
      for (const bit of upTo(8)) {
        const mask = v128.shiftRightWithSign(v128.shiftLeft(bits, bit), 31)
        body.set(product, v128.xor(product, v128.and(mask, v128.load(multiples, BLOCK * bit))))
      }
    })
    body.store(start, SUM_AT, product)
  })
})

/** NIST SP 800-38D, 6.3, in which the first bit of a block stands for x^0. */
function multiplesOf(key: Uint8Array): Uint8Array {
  const multiples = new Uint8Array(128 * BLOCK)
  multiples.set(key)
  const view = new DataView(multiples.buffer)
  for (let at = BLOCK; at < multiples.length; at += BLOCK) {
    let carry = 0xe1000000 & -(multiples[at - 1] & 1)
    for (let word = at; word < at + BLOCK; word += 4) {
      const before = view.getUint32(word - BLOCK)
      view.setUint32(word, (before >>> 1) ^ carry)
      carry = before << 31
    }
  }
  return multiples
}

/** GHASH. Each part is filled up with zeros to whole blocks. */
export function ghash(key: Uint8Array, parts: Uint8Array[]): Uint8Array {
  const memory = memoryOf(hash, DATA_AT + PIECE)
  memory.set(multiplesOf(key))
  memory.fill(0, SUM_AT, DATA_AT)
  for (const part of parts)
    for (let start = 0; start < part.length; start += PIECE) {
      const piece = part.subarray(start, start + PIECE)
      const padded = BLOCK * Math.ceil(piece.length / BLOCK)
      memory.fill(0, DATA_AT + padded - BLOCK, DATA_AT + padded).set(piece, DATA_AT)
      hash.run(padded)
    }
  return memory.slice(SUM_AT, DATA_AT)
}
