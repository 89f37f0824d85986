import type { Link } from '../link.ts'
import { freshBytes, SEED_BYTES } from '../random.ts'
import { sliced, xor } from '../vector.ts'
import { bitAt, joinWords, pack, type Words } from '../words.ts'
import { Extension, type Correlations } from './extension.ts'
import { Hash, KEY_WORDS } from './hash.ts'

/** Callers take at most this many transfers at once, which bounds messages and memory. */
export const MOST_TRANSFERS = 2 ** 16
/** Small requests are served from a stock of this many, which saves each of them a round. */
const RESTOCK = 2 ** 14

/** The pads of as many transfers in each direction. Transfer i has `stride` words, from i * stride. */
export interface Pads {
  stride: number
  /** As sender: the pads at choice 0 and at choice 1. */
  zero: Words
  one: Words
  /** As receiver: the other holder's pad at this holder's choice. */
  chosen: Words
}

/** Oblivious transfers of random pads between two holders. Each is handed out once and then forgotten. */
export class Transfers {
  private stock: Correlations = {
    choices: new Int32Array(0),
    received: new Int32Array(0),
    offered: new Int32Array(0),
  }
  private uses = 0

  private constructor(
    readonly link: Link,
    private readonly extension: Extension,
    /** For the pads that this holder offers. */
    readonly sending: Hash,
    /** For those that it receives. */
    readonly receiving: Hash,
  ) {}

  static async start(link: Link): Promise<Transfers> {
    const key = freshBytes(SEED_BYTES)
    await link.sendBytes(key)
    const theirs = await link.receiveBytes(SEED_BYTES)
    return new Transfers(link, await Extension.start(link), new Hash(key), new Hash(theirs))
  }

  /** A number for a hash's tweak that has not been used, the same at both holders. */
  nextUse(): number {
    return this.uses++
  }

  /** 32 transfers for each of `words`, at random choices, with pads of one block. */
  async random(words: number): Promise<Pads & { choices: Words }> {
    const { choices, received, offered } = await this.take(words)
    return { choices, ...this.pads(received, offered, 1) }
  }

  /**
   * One transfer for each flag, with that flag as its choice and pads of at least `words` words.
   * The receiver says where its flag differs from its random choice, which masks it (Beaver, 1995).
   */
  async choose(flags: Words, words: number): Promise<Pads> {
    const wanted = pack(flags, 1)
    const { choices, received, offered } = await this.take(wanted.length)
    const [differs] = await this.link.exchange([sliced(xor(wanted, choices))])
    const { offset } = this.extension
    for (let i = 0; i < flags.length; i++) {
      const swap = -bitAt(differs.words, i)
      for (let part = 0; part < KEY_WORDS; part++) offered[i * KEY_WORDS + part] ^= offset[part] & swap
    }
    return this.pads(received, offered, Math.ceil(words / KEY_WORDS))
  }

  private pads(received: Words, offered: Words, blocks: number): Pads {
    const use = this.nextUse()
    const { offset } = this.extension
    const others = new Int32Array(offered.length)
    for (let i = 0; i < others.length; i++) others[i] = offered[i] ^ offset[i & 3]
    return {
      stride: blocks * KEY_WORDS,
      zero: this.sending.pads(offered, use, blocks),
      one: this.sending.pads(others, use, blocks),
      chosen: this.receiving.pads(received, use, blocks),
    }
  }

  private async take(words: number): Promise<Correlations> {
    const missing = words - this.stock.choices.length
    if (missing > 0) {
      const more = await this.extension.extend(missing + RESTOCK / 32)
      this.stock = {
        choices: joinWords([this.stock.choices, more.choices]),
        received: joinWords([this.stock.received, more.received]),
        offered: joinWords([this.stock.offered, more.offered]),
      }
    }
    const taken = cut(this.stock, 0, words)
    this.stock = cut(this.stock, words, this.stock.choices.length)
    return taken
  }
}

const cut = ({ choices, received, offered }: Correlations, start: number, end: number): Correlations => ({
  choices: choices.subarray(start, end),
  received: received.subarray(32 * KEY_WORDS * start, 32 * KEY_WORDS * end),
  offered: offered.subarray(32 * KEY_WORDS * start, 32 * KEY_WORDS * end),
})

/** Word number `word` of each of the first `count` pads. */
export function padColumn(pads: Words, stride: number, word: number, count: number): Words {
  const column = new Int32Array(count)
  for (let i = 0; i < count; i++) column[i] = pads[i * stride + word]
  return column
}
