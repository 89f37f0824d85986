/**
 * Random OTs between two holders, as many in each direction, secure against either of them cheating.
 * Each is checked before it enters the stock, handed out once and then forgotten.
 */
import type { Duplex } from '../duplex.ts'
import { BASE_OTS, SoftSpokenReceiver, SoftSpokenSender, type FieldBits } from './softspoken.ts'
import { freshBytes, SEED_BYTES, Prg } from '../random.ts'
import { sliced, xor } from '../vector.ts'
import { bitAt, bytesOf, joinWords, wordsFor, type Words } from '../words.ts'
import { receiveBaseOts, sendBaseOts, type SeedPair } from './masny-rindal.ts'
import { KEY_WORDS, Tccr } from './tccr.ts'

/** Callers take at most this many OTs at once, which bounds messages and memory. */
export const MOST_OTS = 2 ** 16
/** An extension takes a round, so each leaves a stock: at least this many, and more as the run goes on. */
const LEAST_STOCK = 2 ** 13

/** Pads in each direction. pads[j][i] is word j of the pad of OT i. */
export interface Pads {
  /** As sender: the pads at choice 0 and at choice 1. */
  zero: Words[]
  one: Words[]
  /** As receiver: the other holder's pad at this holder's choice. */
  chosen: Words[]
}

/** Correlated OTs, a multiple of 32 in each direction. */
interface Correlations {
  /** As receiver: u, 32 to a word, and t. */
  choices: Words
  received: Words
  /** As sender: q. */
  offered: Words
}

interface Secrets {
  sender: SoftSpokenSender
  receiver: SoftSpokenReceiver
  common: Prg
}

const NONE: Correlations = {
  choices: new Int32Array(0),
  received: new Int32Array(0),
  offered: new Int32Array(0),
}

export class Ots {
  private stock = NONE
  private extended = 0
  /** Use 0 is the setup's. */
  private uses = 1

  private constructor(
    readonly duplex: Duplex,
    /** Or why they were thrown away. */
    private secrets: Secrets | Error,
    /** For the pads that this holder offers, under a key of its own choosing. */
    readonly sending: Tccr,
    /** For those that it receives. */
    readonly receiving: Tccr,
  ) {}

  /**
   * Base OTs are most of the work of a short run, so they go one way only, from the holder that `leads`.
   * The first 128 OTs extended from them are the base OTs of the other direction.
   */
  static start(duplex: Duplex, leads: boolean, k: FieldBits = 4): Promise<Ots> {
    return leads ? Ots.lead(duplex, k) : Ots.follow(duplex, k)
  }

  private static async lead(duplex: Duplex, k: FieldBits): Promise<Ots> {
    const key = freshBytes(SEED_BYTES)
    const theirKey = await duplex.receiveBytes(SEED_BYTES)
    const pairs = await sendBaseOts(duplex, BASE_OTS)
    await duplex.sendBytes(key)
    const common = await duplex.offerPrg()
    const sending = new Tccr(key)
    const receiving = new Tccr(theirKey)

    const receiver = await SoftSpokenReceiver.start(duplex, pairs, k, theirKey)
    const keys = new Int32Array(BASE_OTS * KEY_WORDS)
    const delta = await receiver.extend(keys)
    const sender = await SoftSpokenSender.start(duplex, delta, toSeeds(receiving, keys), k, key)
    return new Ots(duplex, { sender, receiver, common }, sending, receiving)
  }

  private static async follow(duplex: Duplex, k: FieldBits): Promise<Ots> {
    const key = freshBytes(SEED_BYTES)
    await duplex.sendBytes(key)
    const delta = new Prg().words(KEY_WORDS)
    const chosen = await receiveBaseOts(duplex, delta)
    const theirKey = await duplex.receiveBytes(SEED_BYTES)
    const common = await duplex.acceptPrg()
    const sending = new Tccr(key)
    const receiving = new Tccr(theirKey)

    const sender = await SoftSpokenSender.start(duplex, delta, chosen, k, key)
    const keys = new Int32Array(BASE_OTS * KEY_WORDS)
    await sender.extend(keys)
    const zeros = toSeeds(sending, keys)
    const ones = toSeeds(sending, addDelta(keys, delta))
    const pairs = zeros.map((zero, ot): SeedPair => [zero, ones[ot]])
    const receiver = await SoftSpokenReceiver.start(duplex, pairs, k, theirKey)
    return new Ots(duplex, { sender, receiver, common }, sending, receiving)
  }

  /** A PRG known to both, so it hides nothing from either. Their sharings of zero come from it. */
  get common(): Prg {
    return this.intact().common
  }

  /** A number for a hash's tweak that has not been used, the same at both holders. */
  nextUse(): number {
    return this.uses++
  }

  /** `count` OTs at random choices, 32 to a word, with pads of `words` words. */
  async random(count: number, words: number): Promise<Pads & { choices: Words }> {
    const taken = await this.take(wordsFor(count))
    return { choices: taken.choices, ...this.pads(taken, count, words) }
  }

  /**
   * `count` OTs at these choices, 32 to a word, with pads of `words` words, in one round.
   * The receiver says where its choice differs from its random one, which masks it (Beaver, 1995).
   */
  async choose(choices: Words, count: number, words: number): Promise<Pads> {
    const taken = await this.take(choices.length)
    const own = sliced(xor(choices, taken.choices))
    await this.duplex.send([own])
    const pads = this.pads(taken, count, words)
    const [differs] = await this.duplex.receive([own])
    pads.zero.forEach((zero, word) => swapWhere(differs.words, zero, pads.one[word]))
    return pads
  }

  private pads({ received, offered }: Correlations, count: number, words: number): Pads {
    const use = this.nextUse()
    const hash = (tccr: Tccr, keys: Words): Words[] => {
      const pads = tccr.pads(keys.subarray(0, count * KEY_WORDS), use, words)
      return Array.from({ length: words }, (_, word) => pads.subarray(word * count, (word + 1) * count))
    }
    const zero = hash(this.sending, offered)
    const one = hash(this.sending, addDelta(offered, this.intact().sender.delta))
    return { zero, one, chosen: hash(this.receiving, received) }
  }

  private async take(words: number): Promise<Correlations> {
    this.intact()
    const missing = words - this.stock.choices.length
    if (missing > 0) await this.restock(missing)
    const taken = cut(this.stock, 0, words)
    this.stock = cut(this.stock, words, this.stock.choices.length)
    return taken
  }

  /** Each check that a cheat may fail and try again would tell it more of Δ, so a failure is final. */
  private async restock(missing: number): Promise<void> {
    const { sender, receiver } = this.intact()
    const spare = Math.min(MOST_OTS / 32, Math.max(LEAST_STOCK / 32, this.extended >> 1))
    const words = KEY_WORDS * Math.ceil((missing + spare) / KEY_WORDS)
    this.extended += words
    const left = this.stock.received.length
    const [received, offered] = [this.stock.received, this.stock.offered].map((keys) => {
      const longer = new Int32Array(left + 32 * KEY_WORDS * words)
      longer.set(keys)
      return longer
    })
    try {
      const choices = joinWords([this.stock.choices, await receiver.extend(received.subarray(left))])
      await sender.extend(offered.subarray(left))
      this.stock = { choices, received, offered }
    } catch (error) {
      for (const secret of [sender.delta, ...Object.values(this.stock)]) secret.fill(0)
      this.stock = NONE
      throw (this.secrets = error as Error)
    }
  }

  private intact(): Secrets {
    if (this.secrets instanceof Error) throw this.secrets
    return this.secrets
  }
}

const cut = ({ choices, received, offered }: Correlations, start: number, end: number): Correlations => ({
  choices: choices.subarray(start, end),
  received: received.subarray(32 * KEY_WORDS * start, 32 * KEY_WORDS * end),
  offered: offered.subarray(32 * KEY_WORDS * start, 32 * KEY_WORDS * end),
})

/** In place. */
function addDelta(keys: Words, [a, b, c, d]: Words): Words {
  for (let at = 0; at < keys.length; at += KEY_WORDS) {
    keys[at] ^= a
    keys[at + 1] ^= b
    keys[at + 2] ^= c
    keys[at + 3] ^= d
  }
  return keys
}

function swapWhere(bits: Words, left: Words, right: Words): void {
  for (let i = 0; i < left.length; i++) {
    const gap = (left[i] ^ right[i]) & -bitAt(bits, i)
    left[i] ^= gap
    right[i] ^= gap
  }
}

function toSeeds(hash: Tccr, keys: Words): Uint8Array[] {
  const pads = hash.pads(keys, 0, KEY_WORDS)
  return Array.from({ length: BASE_OTS }, (_, ot) =>
    bytesOf(Int32Array.from({ length: KEY_WORDS }, (_, word) => pads[word * BASE_OTS + ot])),
  )
}
