/**
 * SoftSpokenOT's small-field VOLE. With r(x) the PRG of leaf x, it finds Σ r(x) and Σ x·r(x) for each tree.
 * It is all local: the messages are in softspoken.ts.
 *
 * Block j of a leaf's PRG is E(y) xor y, for y = seed xor (j mod 8), where E is AES under a public key that changes
 * every eight blocks (Matyas, Meyer and Oseas; AES is taken as an ideal cipher). So one call serves all the leaves.
 */
import { aesBlocks } from '#platform/crypto'
import { release } from '#platform/runtime'
import { i32, Kernel, v128, type Value } from '../../../platform/kernel.ts'
import { KEY_WORDS } from './tccr.ts'
import { bytesOf, pieces, wordsOf, type Words } from '../words.ts'

const WORDS_A_KEY = 8 * KEY_WORDS

/** Columns of bits, all of one height, end to end. They last until the next call of `next` on any Vole. */
export interface Sums {
  /** Σ r(x): a column for each tree. */
  plain: Words
  /** Σ x·r(x): a column for each bit of x in each tree. */
  weighted: Words
}

export class Vole {
  readonly trees: number
  readonly k: number
  private readonly inputs: Words
  private readonly key: Words

  /** `seeds` by tree and leaf. Both parties give the same `key`, which no other run has. */
  constructor(seeds: Uint8Array[][], key: Uint8Array) {
    this.trees = seeds.length
    this.k = Math.log2(seeds[0].length)
    this.key = wordsOf(key).slice(0, KEY_WORDS)
    const inputs = Buffer.alloc(4 * WORDS_A_KEY * (this.trees << this.k))
    this.inputs = wordsOf(inputs)
    seeds
      .flat()
      .forEach((seed, leaf) => inputs.fill(seed, 4 * WORDS_A_KEY * leaf, 4 * WORDS_A_KEY * (leaf + 1)))
    for (let at = 0; at < this.inputs.length; at += KEY_WORDS)
      this.inputs[at] ^= (at % WORDS_A_KEY) / KEY_WORDS
  }

  /** From the next `height` words of every PRG, a multiple of four. */
  next(height: number): Sums {
    const { trees, k, inputs } = this
    const kernel = (kernels[k] ??= sumKernel(k, trees))
    const memory = kernel.memory(2 * inputs.length + trees * (1 + k) * height)
    memory.set(inputs)
    for (const [start, end] of pieces(height, WORDS_A_KEY)) {
      this.key[0]++
      const outputs = wordsOf(aesBlocks(bytesOf(this.key))(bytesOf(inputs)))
      memory.set(outputs, inputs.length)
      release(outputs)
      kernel.run(4 * (2 * inputs.length + start), 4 * (end - start), 4 * height)
    }
    const columns = memory.subarray(2 * inputs.length)
    return { plain: columns.subarray(0, trees * height), weighted: columns.subarray(trees * height) }
  }
}

const kernels: Kernel[] = []

/** Its memory holds each y, then each E(y), then the columns. */
function sumKernel(k: number, trees: number): Kernel {
  const leafBytes = 4 * WORDS_A_KEY
  const treeBytes = leafBytes << k
  return new Kernel((body, target, bytes, columnBytes) =>
    body.loop(trees, 1, (tree) =>
      body.loop(bytes, 16, (at) => {
        const from = body.word(i32.add(i32.mul(tree, treeBytes), at))
        const weighted = Array.from({ length: k }, () => body.vector(v128.splat(0)))
        /** Of the 2^bits leaves from `first`. Those in the upper half have the highest of these bits set. */
        const sum = (first: number, bits: number): Value => {
          const offset = first * leafBytes
          if (bits === 0)
            return v128.xor(v128.load(from, offset), v128.load(from, trees * treeBytes + offset))
          const upper = body.vector(sum(first + (1 << (bits - 1)), bits - 1))
          body.set(weighted[bits - 1], v128.xor(weighted[bits - 1], upper))
          return v128.xor(upper, sum(first, bits - 1))
        }
        const column = (index: Value): Value => i32.add(i32.add(target, at), i32.mul(index, columnBytes))
        body.store(column(tree), 0, sum(0, k))
        weighted.forEach((own, bit) => body.store(column(i32.add(i32.mul(tree, k), trees + bit)), 0, own))
      }),
    ),
  )
}
