/**
 * Three holders in a circle, with replicated shares (Araki, Furukawa, Lindell, Nof and Ohara, 2016).
 *
 * A secret is x0 + x1 + x2, and holder i has [x_i, x_(i+1)], counting modulo 3. So it has its first share
 * in common with the previous holder and its second with the next. It also has a stream in common with
 * each. All that a holder is sent is masked by the third stream, the one that it does not have.
 * Any two holders together can read every secret.
 */
import type { Link } from '../link.ts'
import type { Stream } from '../random.ts'
import { secret, type Secret } from '../secret.ts'
import type { Kind, Vector } from '../vector.ts'

export class Circle {
  private constructor(
    /** 0, 1 or 2. */
    readonly place: number,
    readonly previous: Link,
    readonly next: Link,
    readonly withPrevious: Stream,
    readonly withNext: Stream,
  ) {}

  static async join(place: number, previous: Link, next: Link): Promise<Circle> {
    const withPrevious = await previous.offerStream()
    return new Circle(place, previous, next, withPrevious, await next.acceptStream())
  }

  /** Adds this holder's part of a fresh sharing of zero. */
  rerandomize<K extends Kind>(summand: Vector<K>): Vector<K> {
    return this.withNext.subtractMask(this.withPrevious.addMask(summand))
  }

  /** From one summand at each holder to fresh replicated shares of the sum, in one round. */
  async replicate<K extends Kind>(summands: Vector<K>[]): Promise<Secret<K>[]> {
    const firsts = summands.map((summand) => this.rerandomize(summand))
    await this.previous.send(firsts)
    const seconds = await this.next.receive(firsts)
    return firsts.map((first, i) => secret(first, seconds[i]))
  }

  /**
   * Each holder splits vectors of its own between the other two, in one round. Returns halves of the next
   * holder's, then of the previous holder's: the holders who lack this one's first and second share.
   * So a vector that is dealt can be multiplied, with no message, by the share that its dealer lacks.
   */
  async deal<K extends Kind>(own: Vector<K>[]): Promise<[Vector<K>[], Vector<K>[]]> {
    await this.previous.send(own.map((vector) => this.withNext.subtractMask(vector)))
    const ofPrevious = own.map((vector) => this.withPrevious.mask(vector))
    return [await this.next.receive(own), ofPrevious]
  }
}
