import { Mpc, type Columns, type HalfSum, type Lookup } from '../mpc.ts'
import { Prg } from '../random.ts'
import { gather, lengthOf, secret, type Bits, type Labels, type Numbers, type Secret } from '../secret.ts'
import { toPlanes } from '../simd/transpose.ts'
import { and, like, minus, sliced, valuesOf, where, xor, type Kind, type Vector } from '../vector.ts'
import type { Words } from '../words.ts'

/** One party who sees everything. It states what the other back ends compute, and is for tests only. */
export class Clear extends Mpc {
  readonly batchSizes = { comparisons: 1024, rows: 32_768, cells: 2 ** 24 }
  private readonly random = new Prg()

  constant<K extends Kind>(value: Vector<K>): Secret<K> {
    return secret(value)
  }

  async input<K extends Kind>(own: Vector<K>): Promise<Secret<K>> {
    return secret(own)
  }

  async and({ shares: [x] }: Bits, ys: Bits[]): Promise<Bits[]> {
    return ys.map(({ shares: [y] }) => secret(sliced(and(x.words, y.words))))
  }

  /** Random addends, so that there are carries to find. */
  async halfAdd({ shares: [x] }: Numbers): Promise<HalfSum> {
    const addend = this.random.mask(x)
    const [a, b] = [addend, minus(x, addend)].map(({ words }) => toPlanes(words, x.bits))
    return { generate: secret(sliced(and(a, b))), propagate: secret(sliced(xor(a, b))) }
  }

  async select<C extends Columns>({ shares: [flags] }: Labels, columns: [...C]): Promise<C> {
    return columns.map(({ shares: [column] }) => secret(where(flags.words, column))) as C
  }

  async lookup(lookups: Lookup[], width: number): Promise<Numbers> {
    const sums = new Int32Array(lengthOf(lookups[0].index) * width)
    for (const { table, index } of lookups) {
      const cells = table.shares[0].words
      for (const [query, row] of (await this.open(index)).entries())
        for (let cell = 0; cell < width; cell++) sums[query * width + cell] += cells[row * width + cell]
    }
    return secret(like(lookups[0].table.shares[0], sums))
  }

  async shuffle<C extends Columns>(columns: [...C]): Promise<C> {
    const order = this.random.permutation(lengthOf(columns[0]))
    return columns.map((column) => gather(column, order)) as C
  }

  async open({ shares: [x] }: Secret): Promise<Words> {
    return valuesOf(x)
  }

  summand<K extends Kind>({ shares: [x] }: Secret<K>): Vector<K> {
    return x
  }
}
