/**
 * The back end for two holders. A secret is x0 + x1, and holder i has x_i. Whatever mixes the two shares
 * goes through oblivious transfers between them: there is no dealer, and neither makes the other's masks.
 * It is private unless both collude.
 */
import type { Link } from '../link.ts'
import { Mpc, type Columns, type HalfSum, type Lookup } from '../mpc.ts'
import type { Stream } from '../random.ts'
import { secret, type Bits, type Labels, type Numbers, type Secret } from '../secret.ts'
import {
  and,
  minus,
  plus,
  sliced,
  valuesOf,
  where,
  xor,
  zerosLike,
  type Kind,
  type Vector,
} from '../vector.ts'
import { joinWords, toPlanes, type Words } from '../words.ts'
import { lookup } from './lookup.ts'
import { crossRows, crossTerms } from './products.ts'
import { shuffle } from './shuffle.ts'
import { Transfers } from './transfers.ts'

export class Additive extends Mpc {
  readonly appetite = { comparisons: 768, rows: 4096, cells: 2 ** 21 }

  private constructor(
    /** 0 or 1. */
    private readonly place: number,
    private readonly transfers: Transfers,
    /** Known to both holders, so it hides nothing from either. It only freshens what outsiders are sent. */
    private readonly common: Stream,
  ) {
    super()
  }

  static async join(place: number, link: Link): Promise<Additive> {
    const common = await (place === 0 ? link.offerStream() : link.acceptStream())
    return new Additive(place, await Transfers.start(link), common)
  }

  constant<K extends Kind>(value: Vector<K>): Secret<K> {
    return secret(this.place === 0 ? value : zerosLike(value))
  }

  async input<K extends Kind>(own: Vector<K>): Promise<Secret<K>> {
    return secret(own)
  }

  async and({ shares: [x] }: Bits, ys: Bits[]): Promise<Bits[]> {
    const own = ys.map(({ shares: [y] }) => y.words)
    const { ofOwnX, ofOwnY } = await crossTerms(this.transfers, x.words, own)
    return own.map((y, i) => secret(sliced(xor(and(x.words, y), xor(ofOwnX[i], ofOwnY[i])))))
  }

  /** The addends are the two shares. Their product is one cross term, so each holder receives for half. */
  async halfAdd({ shares: [x] }: Numbers): Promise<HalfSum> {
    const planes = toPlanes(x.words, x.bits)
    const half = Math.ceil(planes.length / 2)
    const padded = joinWords([planes, new Int32Array(planes.length % 2)])
    const halves = [padded.subarray(0, half), padded.subarray(half)]
    const { ofOwnX, ofOwnY } = await crossTerms(this.transfers, halves[this.place], [halves[1 - this.place]])
    const product = joinWords(this.place === 0 ? [...ofOwnX, ...ofOwnY] : [...ofOwnY, ...ofOwnX])
    return { generate: secret(sliced(product.subarray(0, planes.length))), propagate: secret(sliced(planes)) }
  }

  /** With b this holder's share of the flag and c the other's, (b xor c)x = bx + c(x - 2bx). */
  async select<C extends Columns>({ shares: [flags] }: Labels, columns: [...C]): Promise<C> {
    const own = valuesOf(flags)
    const kept = columns.map(({ shares: [x] }) => where(own, x))
    const changes = columns.map(({ shares: [x] }, i) => minus(minus(x, kept[i]), kept[i]))
    const crossed = await crossRows(this.transfers, own, changes)
    return kept.map((share, i) => secret(plus<Kind>(share, crossed[i]))) as C
  }

  lookup(lookups: Lookup[], width: number): Promise<Numbers> {
    return lookup(this.transfers, lookups, width)
  }

  async shuffle<C extends Columns>(columns: [...C]): Promise<C> {
    const own = columns.map(({ shares: [x] }) => x)
    return (await shuffle(this.transfers, this.place, own)).map((share) => secret(share)) as C
  }

  async open({ shares: [own] }: Secret): Promise<Words> {
    const [theirs] = await this.transfers.link.exchange([own])
    return valuesOf(plus(own, theirs))
  }

  summand<K extends Kind>({ shares: [own] }: Secret<K>): Vector<K> {
    return this.place === 0 ? this.common.addMask(own) : this.common.subtractMask(own)
  }
}
