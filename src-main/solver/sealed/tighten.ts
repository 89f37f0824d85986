/**
 * Moves costs towards the root, where they prune sooner, by mini-bucket elimination (Dechter and Rish, 2003).
 * No assignment's total changes, no cell falls below zero, and nothing is opened.
 *
 * From the last variable back: its own costs join its table with the earlier variable to which it has most
 * `ties`. The least of each row of that table then moves into that earlier variable's own costs, and so for
 * its other tables if their rows are short. Where all tables are small, they are first joined two by two, and
 * the least of each row moves into the table between the two earlier variables. The search is right after any
 * part of this, so a stop may cut it short.
 */
import { valueBits } from '../../../shared/privacy/openings.ts'
import { argmin } from '../mpc/argmin.ts'
import type { Mpc } from '../mpc/mpc.ts'
import {
  add,
  bitsOf,
  concat,
  gather,
  lengthOf,
  repeat,
  slice,
  subtract,
  tile,
  type Numbers,
} from '../mpc/secret.ts'
import { pieces, range } from '../mpc/words.ts'
import type { Control } from './control.ts'
import { filled } from './local.ts'
import type { Factor, Terms } from './tree.ts'

const CELLS_AT_ONCE = 2 ** 16
/** A longer row nearly always holds a zero, so that finding its least would be wasted. */
const SHORT_ROW = 16

/** Each factor of `terms` has one earlier variable, in order. */
export async function tighten(
  mpc: Mpc,
  terms: Terms,
  ties: number[][],
  stopped: Control['stopped'],
): Promise<Terms> {
  const { sizes, root } = terms
  const unary = [...terms.unary]
  const factors = sizes.map((_, variable) => terms.factorsOf(variable))
  const longest = Math.max(...sizes)
  const inTwos = (sizes.length ** 2 / 4) * longest ** 3 <= mpc.batchSizes.rows
  for (let variable = sizes.length - 1; variable > 0; variable--) {
    const width = sizes[variable]
    const tied = (factor: Factor): number => ties[variable][factor.earlier[0]]
    const ranked = factors[variable].sort((a, b) => tied(b) - tied(a))
    const [closest] = ranked
    ranked[0] = { ...closest, table: add(closest.table, tile(unary[variable], sizes[closest.earlier[0]])) }
    unary[variable] = filled(mpc, 0, bitsOf(root), width)
    const own = inTwos
      ? [...pieces(ranked.length, 2)].map((span) => joined(ranked.slice(...span), sizes, width))
      : ranked
    factors[variable] = own

    const chosen = own.slice(0, width > SHORT_ROW ? 1 : undefined)
    const minima = await rowMinima(mpc, concat(chosen.map(({ table }) => table)), width, stopped)
    let at = 0
    chosen.forEach(({ earlier, table }, position) => {
      const least = slice(minima, at, (at += lengthOf(table) / width))
      own[position] = { earlier, table: subtract(table, repeat(least, width)) }
      const [first, second] = earlier
      if (earlier.length === 1) unary[first] = add(unary[first], least)
      else {
        const columns = sizes[second]
        const stride = 2 ** valueBits(sizes[second])
        const rows = range(sizes[first] * columns).map(
          (cell) => Math.floor(cell / columns) * stride + (cell % columns),
        )
        factors[second][first] = {
          earlier: [first],
          table: add(factors[second][first].table, gather(least, rows)),
        }
      }
    })
  }
  return { sizes, root, unary, factorsOf: (variable) => factors[variable] }
}

/** The sum of one or two factors as one. Rows that no index names repeat another. */
function joined(factors: Factor[], sizes: number[], width: number): Factor {
  if (factors.length === 1) return factors[0]
  const [one, other] = factors.sort((a, b) => a.earlier[0] - b.earlier[0])
  const earlier = [one.earlier[0], other.earlier[0]]
  const stride = 2 ** valueBits(sizes[earlier[1]])
  const cells = range(sizes[earlier[0]] * stride * width)
  const spread = ({ table }: Factor, rowOf: (row: number) => number): Numbers =>
    gather(
      table,
      cells.map((cell) => rowOf(Math.floor(cell / width)) * width + (cell % width)),
    )
  return {
    earlier,
    table: add(
      spread(one, (row) => Math.floor(row / stride)),
      spread(other, (row) => (row % stride) % sizes[earlier[1]]),
    ),
  }
}

/** Zero for the rows that a stop leaves out. */
async function rowMinima(
  mpc: Mpc,
  cells: Numbers,
  width: number,
  stopped: Control['stopped'],
): Promise<Numbers> {
  const rows = lengthOf(cells) / width
  const minima: Numbers[] = []
  for (const [start, end] of pieces(rows, Math.ceil(CELLS_AT_ONCE / width))) {
    if ((end - start) * width >= CELLS_AT_ONCE / 2 && (await stopped()))
      return concat([...minima, filled(mpc, 0, bitsOf(cells), rows - start)])
    minima.push((await argmin(mpc, [slice(cells, start * width, end * width)], width))[0])
  }
  return concat(minima)
}
