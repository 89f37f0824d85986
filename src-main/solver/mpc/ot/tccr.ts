import { aesBlocks } from '#platform/crypto'
import { release } from '#platform/runtime'
import { bytesOf, pieces, wordsOf, type Words } from '../words.ts'

/** A key, like an AES block, is four words. */
export const KEY_WORDS = 4
/** So many blocks stay in the processor's cache, and come from the allocator without a call to the system. */
const KEYS_AT_ONCE = 4096
const tweaked = new Int32Array(KEYS_AT_ONCE * KEY_WORDS)

/**
 * Turns related keys into independent pads: H(x, t) = P(P(x) xor t) xor P(x), the tweakable circular
 * correlation-robust hash of Guo, Katz, Wang and Yu (2020), which holds even if a cheat picks the keys.
 * P is AES under a key that both holders know, taken as a random permutation. The tweak t is
 * (use, position, block), and so never recurs in a run.
 */
export class Tccr {
  private readonly encrypt: (blocks: Uint8Array) => Uint8Array

  constructor(key: Uint8Array) {
    this.encrypt = aesBlocks(key)
  }

  /**
   * A pad of `words` words for each key: the first word of all, then the second, and so on.
   * A key's position is its index unless `positions` is given.
   */
  pads(keys: Words, use: number, words: number, positions?: Words): Words {
    const count = keys.length / KEY_WORDS
    const pads = new Int32Array(count * words)
    for (const [start, end] of pieces(count, KEYS_AT_ONCE)) {
      const inner = this.permute(keys.subarray(start * KEY_WORDS, end * KEY_WORDS))
      // Long pads for few keys would take a call to the cipher for every few blocks.
      for (const [first, last] of pieces(words, KEY_WORDS * Math.floor(KEYS_AT_ONCE / (end - start)))) {
        const blocks = Math.ceil((last - first) / KEY_WORDS)
        tweak(inner, use, start, positions)
        setBlocks(inner, first / KEY_WORDS, blocks)
        const outer = this.permute(tweaked.subarray(0, blocks * inner.length))
        for (let word = first; word < last; word++)
          takeWord(outer, inner, word - first, pads, word * count + start)
        release(outer)
      }
      release(inner)
    }
    return pads
  }

  private permute(blocks: Words): Words {
    return wordsOf(this.encrypt(bytesOf(blocks)))
  }
}

function tweak(inner: Words, use: number, first: number, positions?: Words): void {
  tweaked.set(inner)
  for (let at = 0, key = first; at < inner.length; at += KEY_WORDS, key++) {
    tweaked[at] ^= use
    tweaked[at + 1] ^= positions ? positions[key] : key
  }
}

/** Makes a copy of the tweaked keys for each of `count` blocks, with that block's number. */
function setBlocks(inner: Words, first: number, count: number): void {
  for (let block = count - 1; block >= 0; block--) {
    const offset = block * inner.length
    if (block > 0) tweaked.copyWithin(offset, 0, inner.length)
    if (first + block === 0) return
    for (let at = 2; at < inner.length; at += KEY_WORDS) tweaked[offset + at] ^= first + block
  }
}

function takeWord(outer: Words, inner: Words, word: number, pads: Words, to: number): void {
  const offset = Math.floor(word / KEY_WORDS) * inner.length
  for (let at = word % KEY_WORDS; at < inner.length; at += KEY_WORDS)
    pads[to++] = outer[offset + at] ^ inner[at]
}
