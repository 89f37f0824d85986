import { Mpc, type Columns, type HalfSum, type Lookup } from '../mpc.ts'
import { add, bitsOf, secret, type Bits, type Labels, type Numbers, type Secret } from '../secret.ts'
import {
  like,
  minus,
  numbers,
  plus,
  sliced,
  valuesOf,
  where,
  zerosLike,
  type Kind,
  type Vector,
} from '../vector.ts'
import { toPlanes, type Words } from '../words.ts'
import type { Circle } from './circle.ts'
import { lookup } from './lookup.ts'
import { shuffle } from './shuffle.ts'

/** The back end for three holders. It is private unless two of them collude: see circle.ts. */
export class Replicated extends Mpc {
  readonly appetite = { comparisons: 4096, rows: 32_768, cells: 2 ** 25 }

  constructor(private readonly circle: Circle) {
    super()
  }

  constant<K extends Kind>(value: Vector<K>): Secret<K> {
    return this.onlyShare(0, value)
  }

  async input<K extends Kind>(own: Vector<K>): Promise<Secret<K>> {
    const [sum] = await this.circle.replicate([own])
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
    return this.circle.replicate(summands)
  }

  /** The addends are a = x0 + x1, which holder 0 knows, and b = x2, which the others know. */
  async halfAdd(x: Numbers): Promise<HalfSum> {
    const { place, previous, next, withPrevious, withNext } = this.circle
    const [first, second] = x.shares
    const addend = [() => plus(first, second), () => second, () => first][place]()
    const planes = sliced(toPlanes(addend.words, addend.bits))
    let a: Bits
    if (place === 0) {
      const a0 = withPrevious.mask(planes)
      const a1 = minus(planes, a0)
      await next.send([a1])
      a = secret(a0, a1)
    } else if (place === 1) a = secret(...(await previous.receive([planes])), zerosLike(planes))
    else a = secret(zerosLike(planes), withNext.mask(planes))
    const b = this.onlyShare(2, planes)
    const [generate] = await this.and(a, [b])
    return { generate, propagate: add(a, b) }
  }

  /**
   * Labels are a plain `and`. For numbers, the flag is c xor d, where d is one of its shares and c is known
   * to the holder who lacks d. It deals c as a number, and the two who know d have halves of d + (1 - 2d)c.
   * They multiply those by the share of the column that they have in common.
   */
  async select<C extends Columns>(flags: Labels, columns: [...C]): Promise<C> {
    const [d0, d1] = flags.shares.map(valuesOf)
    const c = valuesOf(plus(flags.shares[0], flags.shares[1]))
    const [[c0], [c1]] = await this.circle.deal([numbers(c, Math.max(...columns.map(bitsOf)))])
    const summands = columns.map(({ shares: [x0, x1] }) => {
      if (x0.kind === 'label') return plus(where(c, x0), where(d0, x1))
      const product = new Int32Array(c.length)
      for (let i = 0; i < product.length; i++)
        product[i] =
          Math.imul(d0[i] + Math.imul(1 - 2 * d0[i], c0.words[i]), x0.words[i]) +
          Math.imul(Math.imul(1 - 2 * d1[i], c1.words[i]), x1.words[i])
      return like(x0, product)
    })
    return (await this.circle.replicate(summands)) as C
  }

  lookup(lookups: Lookup[], width: number): Promise<Numbers> {
    return lookup(this.circle, lookups, width)
  }

  shuffle<C extends Columns>(columns: [...C]): Promise<C> {
    return shuffle(this.circle, columns) as Promise<C>
  }

  async open({ shares: [first, second] }: Secret): Promise<Words> {
    await this.circle.previous.send([second])
    const [third] = await this.circle.next.receive([second])
    return valuesOf(plus(plus(first, second), third))
  }

  summand<K extends Kind>({ shares: [first] }: Secret<K>): Vector<K> {
    return this.circle.rerandomize(first)
  }

  /** The secret whose share number `index` is `value` and whose other shares are zero. */
  private onlyShare<K extends Kind>(index: number, value: Vector<K>): Secret<K> {
    const held = [this.circle.place, (this.circle.place + 1) % 3]
    return secret(...held.map((share) => (share === index ? value : zerosLike(value))))
  }
}
