/**
 * Compares every assignment in secret. Nothing is opened, and every message's size and order follow from
 * the public sizes and the moment of a stop. Of equally cheap assignments, the first in dictionary order wins.
 */
import { MOST_COMPARED } from '../../../shared/privacy/openings.ts'
import { argmin, type Entries } from '../mpc/argmin.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { add, bitsOf, concat, gather, lengthOf, shifted, type Labels, type Numbers } from '../mpc/secret.ts'
import { labels } from '../mpc/vector.ts'
import { bitsFor, range, type Words } from '../mpc/words.ts'
import type { Control } from './control.ts'
import type { Layout } from './layout.ts'
import { filled, flag } from './local.ts'
import type { Table } from './tables.ts'

/** Public assignments: for each variable, its value in each of them. */
export type Block = Words[]

/** The secret cost of each assignment in a block, and any labels that the winner should keep. */
export type Pricing = (block: Block) => Promise<Entries>

/** Where nothing is found, it costs `never` and all its labels are zero. */
export interface Winner {
  cost: Numbers
  found: Labels
  values: Labels[]
  kept: Labels[]
  /** Public: no assignment was left out. */
  finished: boolean
}

/** The sum of these tables at each assignment. */
export function totalsOf(tables: Table<Numbers>[], sizes: number[], block: Block): Numbers {
  let totals: Numbers | undefined
  for (const { scope, entries, cells } of tables) {
    const rows = block[scope[0]]
    const columns = block[scope[scope.length - 1]]
    const stride = scope.length === 1 ? 0 : sizes[scope[1]]
    const picks = new Int32Array(rows.length)
    for (let i = 0; i < picks.length; i++) picks[i] = cells[rows[i] * stride + columns[i]]
    const picked = gather(entries, picks)
    totals = totals ? add(totals, picked) : picked
  }
  return totals as Numbers
}

/**
 * Where there are too many to hold at once, the assignments are dealt into lanes of neighbours, and each
 * step compares every lane's best with its next. So a stop leaves an even sample of them all.
 */
export async function enumerate(mpc: Mpc, layout: Layout, price: Pricing, control: Control): Promise<Winner> {
  const { sizes, never, bits } = layout
  const total = sizes.reduce((product, size) => product * size, 1)
  const steps = Math.ceil(total / MOST_COMPARED)
  const lanes = Math.ceil(total / steps)
  const widths = sizes.map((size) => (size > 1 ? bitsFor(size - 1) : 0))
  // The lowest bit of a label says that it names an assignment.
  const shifts = [1]
  for (const width of widths) shifts.push(shifts[shifts.length - 1] + width)

  const entrantsAt = async (step: number): Promise<Entries> => {
    const block = sizes.map(() => new Int32Array(lanes))
    const names = new Int32Array(lanes).fill(1)
    for (let lane = 0; lane < lanes; lane++) {
      let rest = Math.min(total - 1, lane * steps + step)
      for (let variable = sizes.length - 1; variable >= 0; variable--) {
        block[variable][lane] = rest % sizes[variable]
        names[lane] |= block[variable][lane] << shifts[variable]
        rest = Math.floor(rest / sizes[variable])
      }
    }
    const [costs, ...kept] = await price(block)
    return [costs, mpc.constant(labels(names, shifts[sizes.length])), ...kept]
  }

  let best = await entrantsAt(0)
  const inPairs = range(2 * lanes).map((at) => (at >> 1) + (at & 1) * lanes)
  let step = 1
  for (; step < steps && !(await control.stopped()); step++) {
    const next = await entrantsAt(step)
    const pairs = best.map((column, i) => gather(concat<'number' | 'label'>([column, next[i]]), inPairs))
    best = await argmin(mpc, pairs as Entries, 2)
    control.onProgress?.((step + 1) / steps)
  }

  // "None" stands first, so it beats all that are ruled out and hides them.
  const [costs, ...columns] = best
  const entrants: Entries = [
    concat([filled(mpc, never, bits), costs]),
    ...columns.map((column) => concat([flag(mpc, 0, bitsOf(column)), column])),
  ]
  const [cost, name, ...kept] = await argmin(mpc, entrants, lengthOf(entrants[0]))
  const values = widths.map((width, variable) =>
    width > 0 ? shifted(name, -shifts[variable], width) : flag(mpc, 0),
  )
  return { cost, found: shifted(name, 0, 1), values, kept, finished: step === steps }
}
