/** The sum of everyone's cost tables: as each holder brings it to a run, and as a secret. */
import type { Problem } from '../../../shared/answers/problem.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { concat, slice, type Numbers } from '../mpc/secret.ts'
import { numbers } from '../mpc/vector.ts'
import { joinWords, pieces, type Words } from '../mpc/words.ts'
import type { Layout } from './layout.ts'

/** Entries in one message, which stays far below the channel's limit. */
const PIECE = 2 ** 19

export type Cells = Words | Uint8Array

/** Cells that everyone knows to be equal have one entry between them. */
export interface Table<Entries> {
  /** One variable, or two in rising order. */
  scope: number[]
  entries: Entries
  /** Public: each cell's entry. The cell of values a and b stands at a * (size of the second) + b. */
  cells: Cells
  /** Public, and only in a search: the table's real cells, which would take too much memory to keep. */
  widen?: (cells: Cells) => Words
}

/** Costs and nevers are kept apart, since what a never must weigh depends on who takes part. */
export interface Tally {
  /** A never adds nothing here. */
  costs: Words
  /** For each variable of the scope: how many of its audience say never. */
  nevers: Words[]
  /** Only for one variable, in a run that may seek the nearest. See shared/answers/hardship.ts. */
  hardships?: Words
}

/** One holder's additive shares, modulo 2^32, of the sum of everyone's tables. */
export type Summands = Table<Tally>[]

/** The costs, and each variable's nevers at its weight. */
export function weigh({ costs, nevers }: Tally, weights: number[]): Words {
  const sums = costs.slice()
  nevers.forEach((counts, side) => {
    for (let i = 0; i < sums.length; i++) sums[i] += Math.imul(weights[side], counts[i])
  })
  return sums
}

export function weighed(summands: Summands, weight: number): Table<Words>[] {
  return summands.map((table) => ({ ...table, entries: weigh(table.entries, [weight, weight]) }))
}

/** From each holder's summands to secret tables of this width. */
export async function input(mpc: Mpc, tables: Table<Words>[], bits: number): Promise<Table<Numbers>[]> {
  const own = joinWords(tables.map(({ entries }) => entries))
  const sums: Numbers[] = []
  for (const [start, end] of pieces(own.length, PIECE))
    sums.push(await mpc.input(numbers(own.subarray(start, end), bits)))
  const all = concat(sums)
  let at = 0
  return tables.map((table) => ({ ...table, entries: slice(all, at, (at += table.entries.length)) }))
}

/** Rules are public, so nothing travels for them. */
export function ruleTables(mpc: Mpc, rules: Problem['rules'], { never, bits }: Layout): Table<Numbers>[] {
  const entries = mpc.constant(numbers(Int32Array.of(0, never), bits))
  return rules.map(({ first, second, costs }) => {
    const cells = new Uint8Array(costs.length)
    for (let cell = 0; cell < cells.length; cell++) cells[cell] = costs[cell] & 1
    return { scope: [first, second], entries, cells }
  })
}

/** The cells of a table with its two variables swapped. */
export function transposed(cells: Cells, columns: number): Words {
  const rows = cells.length / columns
  const turned = new Int32Array(cells.length)
  for (let row = 0, at = 0; row < rows; row++)
    for (let column = 0; column < columns; column++) turned[column * rows + row] = cells[at++]
  return turned
}
