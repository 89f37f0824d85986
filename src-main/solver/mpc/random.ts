import { aesStream, randomBytes } from '#platform/crypto'
import { like, minus, plus, type Kind, type Vector } from './vector.ts'
import { range, wordsOf, type Words } from './words.ts'

export const SEED_BYTES = 16

/** All the randomness of a run starts here, at the system's generator. Nothing is kept between runs. */
export const freshBytes = (length: number): Uint8Array => randomBytes(length)

/**
 * AES-128 in counter mode. A seed makes one PRG and a PRG only moves forward, so no output is used
 * twice. Two parties with the same seed draw the same values as long as they draw in the same order.
 */
export class Prg {
  private readonly next: (bytes: number) => Uint8Array

  constructor(seed: Uint8Array = freshBytes(SEED_BYTES)) {
    this.next = aesStream(seed)
  }

  words(length: number): Words {
    return wordsOf(this.next(4 * length))
  }

  /** A uniformly random vector of the same shape. */
  mask<K extends Kind>(shape: Vector<K>): Vector<K> {
    return like(shape, this.words(shape.words.length))
  }

  addMask<K extends Kind>(vector: Vector<K>): Vector<K> {
    const mask = this.mask(vector)
    return plus(vector, mask, mask.words)
  }

  subtractMask<K extends Kind>(vector: Vector<K>): Vector<K> {
    const mask = this.mask(vector)
    return minus(vector, mask, mask.words)
  }

  /** Fisher and Yates, drawing again where a remainder would be biased. */
  permutation(length: number): Words {
    const order = range(length)
    const draws = this.words(length)
    for (let last = length - 1; last > 0; last--) {
      let draw = draws[last] >>> 1
      let other = draw % (last + 1)
      while (draw - other > 0x7fffffff - last) {
        draw = this.words(1)[0] >>> 1
        other = draw % (last + 1)
      }
      const moved = order[other]
      order[other] = order[last]
      order[last] = moved
    }
    return order
  }
}
