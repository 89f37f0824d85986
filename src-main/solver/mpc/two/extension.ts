/**
 * Stretches 128 base transfers into any number (Ishai, Kilian, Nissim and Petrank, 2003), in both
 * directions at once: each holder is the sender of one series and the receiver of the other.
 *
 * The sender has a secret offset s. For each transfer it gets a key q, and the receiver, whose choice is r,
 * gets t = q xor r·s. So the receiver has one of q and q xor s, and the sender cannot tell which.
 */
import type { Link } from '../link.ts'
import { Stream } from '../random.ts'
import { sliced, xor } from '../vector.ts'
import { bitAt, joinWords, transpose, type Words } from '../words.ts'
import { baseTransfers } from './base-transfers.ts'
import { KEY_WORDS } from './hash.ts'

/** Transfers with random choices, as many in each direction. Their number is a multiple of 32. */
export interface Correlations {
  /** As receiver: r, 32 to a word. */
  choices: Words
  /** As receiver: t. */
  received: Words
  /** As sender: q. */
  offered: Words
}

export class Extension {
  private readonly random = new Stream()

  private constructor(
    private readonly link: Link,
    /** s. Its bits were this holder's choices in the base transfers. */
    readonly offset: Words,
    private readonly chosen: Stream[],
    private readonly pairs: Stream[][],
  ) {}

  static async start(link: Link): Promise<Extension> {
    const offset = new Stream().words(KEY_WORDS)
    const { chosen, offered } = await baseTransfers(link, offset)
    const toStream = (seed: Uint8Array): Stream => new Stream(seed)
    const pairs = offered.map((pair) => pair.map(toStream))
    return new Extension(link, offset, chosen.map(toStream), pairs)
  }

  /** 32 transfers in each direction for each of `words`, in one round. */
  async extend(words: number): Promise<Correlations> {
    const choices = this.random.words(words)
    const t = this.pairs.map(([zero]) => zero.words(words))
    // Of the two streams that mask each column, the sender has only one.
    const u = this.pairs.map(([, one], column) => xor(xor(t[column], choices), one.words(words)))
    const own = sliced(joinWords(u))
    await this.link.send([own])
    const received = toKeys(t)

    const [theirs] = await this.link.receive([own])
    const q = this.chosen.map((stream, column) => {
      const bits = stream.words(words)
      const chose = -bitAt(this.offset, column)
      for (let i = 0; i < words; i++) bits[i] ^= theirs.words[column * words + i] & chose
      return bits
    })
    return { choices, received, offered: toKeys(q) }
  }
}

/** The rows of a matrix of 128 columns of bits. */
function toKeys(columns: Words[]): Words {
  const words = columns[0].length
  const keys = new Int32Array(32 * words * KEY_WORDS)
  const block = new Int32Array(32)
  for (let part = 0; part < KEY_WORDS; part++)
    for (let word = 0; word < words; word++) {
      for (let i = 0; i < 32; i++) block[i] = columns[32 * part + i][word]
      transpose(block)
      for (let i = 0; i < 32; i++) keys[(32 * word + i) * KEY_WORDS + part] = block[i]
    }
  return keys
}
