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
import { bitAt, transpose, type Words } from '../words.ts'
import { baseTransfers } from './base-transfers.ts'
import { KEY_WORDS } from './hash.ts'

const COLUMNS = 32 * KEY_WORDS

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
    const [matrix, u] = [new Int32Array(COLUMNS * words), sliced(new Int32Array(COLUMNS * words))]
    const column = (of: Words, index: number): Words => of.subarray(index * words, (index + 1) * words)
    this.pairs.forEach(([zero, one], i) => {
      const [t, own] = [zero.words(words), column(u.words, i)]
      matrix.set(t, i * words)
      // Of the two streams that mask each column, the sender has only one.
      xor(xor(t, one.words(words), own), choices, own)
    })
    await this.link.send([u])
    const received = toKeys(matrix)

    const [theirs] = await this.link.receive([u])
    this.chosen.forEach((stream, i) => {
      const q = stream.words(words)
      const chose = -bitAt(this.offset, i)
      for (let word = 0, at = i * words; word < words; word++, at++)
        matrix[at] = q[word] ^ (theirs.words[at] & chose)
    })
    return { choices, received, offered: toKeys(matrix) }
  }
}

/** The rows of a matrix of bits whose columns lie end to end. */
function toKeys(matrix: Words): Words {
  const words = matrix.length / COLUMNS
  const keys = new Int32Array(matrix.length)
  const block = new Int32Array(32)
  for (let part = 0; part < KEY_WORDS; part++)
    for (let word = 0; word < words; word++) {
      for (let i = 0, at = 32 * part * words + word; i < 32; i++, at += words) block[i] = matrix[at]
      transpose(block)
      for (let i = 0, at = word * COLUMNS + part; i < 32; i++, at += KEY_WORDS) keys[at] = block[i]
    }
  return keys
}
