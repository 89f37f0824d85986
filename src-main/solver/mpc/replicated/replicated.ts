import type { Channel } from '../../channel.ts'
import { Duplex } from '../duplex.ts'
import { Mpc, placeAmong, type Columns, type HalfSum, type Lookup } from '../mpc.ts'
import { secret, type Bits, type Labels, type Numbers, type Secret } from '../secret.ts'
import { plus, sliced, valuesOf, zerosLike, type Kind, type Vector } from '../vector.ts'
import type { Words } from '../words.ts'
import { Neighbours } from './reshare.ts'
import { halfAdd } from './digits.ts'
import { lookup } from './lookup.ts'
import { select } from './select.ts'
import { shuffledHalves } from './shuffle.ts'

/**
 * Sets up the back end among three holders, of whom this party is one, with fresh keys. It is far quicker than the
 * additive one, but any two holders can read every secret (see reshare.ts), so no plan uses it.
 */
export async function joinReplicated(channel: Channel, holders: number[]): Promise<Mpc> {
  if (holders.length !== 3) throw new RangeError(`Replicated shares take 3 holders, not ${holders.length}`)
  const place = placeAmong(holders, channel.self)
  const previous = new Duplex(channel, holders[(place + 2) % 3])
  const next = new Duplex(channel, holders[(place + 1) % 3])
  return new Replicated(await Neighbours.join(place, previous, next))
}

class Replicated extends Mpc {
  readonly batchSizes = { comparisons: 4096, rows: 32_768, cells: 2 ** 25 }

  constructor(private readonly holders: Neighbours) {
    super()
  }

  constant<K extends Kind>(value: Vector<K>): Secret<K> {
    const { place } = this.holders
    return secret(place === 0 ? value : zerosLike(value), place === 2 ? value : zerosLike(value))
  }

  async input<K extends Kind>(own: Vector<K>): Promise<Secret<K>> {
    const [sum] = await this.holders.reshare([own])
    return sum
  }

  /** Of the nine products of a share of x and a share of y, each holder adds up three. */
  and(x: Bits, ys: Bits[]): Promise<Bits[]> {
    const [x0, x1] = x.shares.map(({ words }) => words)
    const summands = ys.map((y) => {
      const [y0, y1] = y.shares.map(({ words }) => words)
      const product = new Int32Array(x0.length)
      for (let i = 0; i < product.length; i++) product[i] = (x0[i] & (y0[i] ^ y1[i])) ^ (x1[i] & y0[i])
      return sliced(product)
    })
    return this.holders.reshare(summands)
  }

  halfAdd(x: Numbers): Promise<HalfSum> {
    return halfAdd(this.holders, x)
  }

  select<C extends Columns>(flags: Labels, columns: [...C]): Promise<C> {
    return select(this.holders, flags, columns) as Promise<C>
  }

  lookup(lookups: Lookup[], width: number): Promise<Numbers> {
    return lookup(this.holders, lookups, width)
  }

  async shuffle<C extends Columns>(columns: [...C]): Promise<C> {
    return (await this.holders.reshareHalves(await shuffledHalves(this.holders, columns))) as C
  }

  async open({ shares: [first, second] }: Secret): Promise<Words> {
    await this.holders.previous.send([second])
    const [third] = await this.holders.next.receive([second])
    return valuesOf(plus(plus(first, second), third))
  }

  summand<K extends Kind>({ shares: [first] }: Secret<K>): Vector<K> {
    return this.holders.rerandomize(first)
  }
}
