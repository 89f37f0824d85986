/**
 * Three holders with replicated shares (Araki, Furukawa, Lindell, Nof and Ohara, 2016). Secure against one holder
 * who follows the protocol. Any two together can read every secret.
 *
 * A secret is x0 + x1 + x2, and holder i has [x_i, x_(i+1)], counting modulo 3. So it has its first share in
 * common with the previous holder and its second with the next. It also has a PRG in common with each. All that
 * a holder is sent is masked by the third PRG, the one that it does not have.
 *
 * Holder 0 is the dealer, as in ASTRA (Chaudhari, Choudhury, Patra and Suresh, 2019). Its shares of a result come
 * from its PRGs, so it seldom waits, and what it sends has arrived before the other two need it.
 */
import { breathe, type Duplex } from '../duplex.ts'
import type { Prg } from '../random.ts'
import { secret, type Secret } from '../secret.ts'
import { minus, plus, type Kind, type Vector } from '../vector.ts'

/** The dealer runs about this far ahead, which keeps it within a channel's limits on unread bytes and messages. */
const LEAD_WORDS = 2 ** 21
const LEAST_WORDS_A_MESSAGE = 256

export class Neighbours {
  private lead = 0

  private constructor(
    /** 0, 1 or 2. */
    readonly place: number,
    readonly previous: Duplex,
    readonly next: Duplex,
    readonly withPrevious: Prg,
    readonly withNext: Prg,
  ) {}

  static async join(place: number, previous: Duplex, next: Duplex): Promise<Neighbours> {
    const withPrevious = await previous.offerPrg()
    return new Neighbours(place, previous, next, withPrevious, await next.acceptPrg())
  }

  /** For holders 1 and 2: the way to the other of them. */
  get partner(): Duplex {
    return this.place === 1 ? this.next : this.previous
  }

  /** Adds this holder's part of a fresh sharing of zero. */
  rerandomize<K extends Kind>(summand: Vector<K>): Vector<K> {
    return this.withNext.subtractMask(this.withPrevious.addMask(summand))
  }

  /** From one summand at each holder to fresh replicated shares of the sum. */
  async reshare<K extends Kind>(summands: Vector<K>[]): Promise<Secret<K>[]> {
    const dealt = await this.deal(summands)
    return this.reshareHalves(this.place === 0 ? dealt : dealt.map((half, i) => plus(half, summands[i])))
  }

  /** The same from summands at holders 1 and 2 alone, in one round. The dealer gives only the shapes. */
  async reshareHalves<K extends Kind>(halves: Vector<K>[]): Promise<Secret<K>[]> {
    const { place, withPrevious, withNext } = this
    if (place === 0) return halves.map((shape) => secret(withPrevious.mask(shape), withNext.mask(shape)))
    const drawn = halves.map((half) => (place === 1 ? withPrevious : withNext).mask(half))
    const own = halves.map((half, i) => minus(half, drawn[i]))
    const theirs = await this.partner.exchange(own)
    return own.map((rest, i) => {
      const common = plus(rest, theirs[i], rest.words)
      return place === 1 ? secret(drawn[i], common) : secret(common, drawn[i])
    })
  }

  /** Splits the dealer's vectors into halves for holders 1 and 2, who give only the shapes. */
  async deal<K extends Kind>(vectors: Vector<K>[]): Promise<Vector<K>[]> {
    if (this.place === 2) return vectors.map((shape) => this.withNext.mask(shape))
    return this.fromDealer(
      this.place === 0 ? vectors.map((each) => this.withPrevious.subtractMask(each)) : vectors,
    )
  }

  /** From the dealer to holder 1, who now and then says that it has caught up. */
  async fromDealer<K extends Kind>(vectors: Vector<K>[]): Promise<Vector<K>[]> {
    this.lead += vectors.reduce((sum, { words }) => sum + words.length, LEAST_WORDS_A_MESSAGE)
    const isFarAhead = this.lead > LEAD_WORDS
    if (isFarAhead) this.lead = 0
    if (this.place === 0) {
      await this.next.send(vectors)
      await (isFarAhead ? this.next.receiveBytes(1) : breathe())
      return vectors
    }
    const received = await this.previous.receive(vectors)
    if (isFarAhead) await this.previous.sendFlag(true)
    return received
  }
}
