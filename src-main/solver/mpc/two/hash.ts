import { createCipheriv, type Cipher } from 'node:crypto'
import { bytesOf, wordsOf, type Words } from '../words.ts'

/** A key, like an AES block, is four words. */
export const KEY_WORDS = 4

/**
 * Turns related keys into independent pads: H(x, t) = P(P(x) xor t) xor P(x), the tweakable
 * correlation-robust hash of Guo, Katz, Wang and Yu (2020). P is AES under a key that both holders know,
 * taken as a random permutation. The tweak t is (use, position, block), and so never recurs in a run.
 */
export class Hash {
  private readonly cipher: Cipher

  constructor(key: Uint8Array) {
    this.cipher = createCipheriv('aes-128-ecb', key, null).setAutoPadding(false)
  }

  /** `blocks` blocks for each key, end to end. A key's position is its index unless `positions` is given. */
  pads(keys: Words, use: number, blocks: number, positions?: Words): Words {
    const inner = this.permute(keys)
    const tweaked = new Int32Array(keys.length * blocks)
    for (let key = 0, at = 0; key < keys.length; key += KEY_WORDS) {
      const position = positions ? positions[key >> 2] : key >> 2
      for (let block = 0; block < blocks; block++, at += KEY_WORDS) {
        tweaked[at] = inner[key] ^ use
        tweaked[at + 1] = inner[key + 1] ^ position
        tweaked[at + 2] = inner[key + 2] ^ block
        tweaked[at + 3] = inner[key + 3]
      }
    }
    const pads = this.permute(tweaked)
    for (let key = 0, at = 0; key < keys.length; key += KEY_WORDS)
      for (let block = 0; block < blocks; block++, at += KEY_WORDS) {
        pads[at] ^= inner[key]
        pads[at + 1] ^= inner[key + 1]
        pads[at + 2] ^= inner[key + 2]
        pads[at + 3] ^= inner[key + 3]
      }
    return pads
  }

  private permute(blocks: Words): Words {
    return wordsOf(this.cipher.update(bytesOf(blocks)))
  }
}
