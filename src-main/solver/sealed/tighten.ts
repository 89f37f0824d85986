import { argmin } from '../mpc/argmin.ts'
import { concat, lengthOf, repeat, slice, update, type Numbers } from '../mpc/secret.ts'
import { addInto, pieces, type Words } from '../mpc/words.ts'
import type { Tree } from './tree.ts'

const CELLS_AT_ONCE = 2 ** 16
/** A longer row nearly always holds a zero, so that finding its least would be wasted. */
const SHORT_ROW = 16

/** Some rows of a pair table, and the cells of its earlier variable's own table that go with them. */
interface Rows {
  cells: Numbers
  unary: Numbers
}

/**
 * Step 2: moves costs towards the root, where they prune sooner. No assignment's total changes, no cell
 * falls below zero, and nothing is opened.
 *
 * From the last variable back: its own costs join its table with its parent, the earlier variable to which
 * it has most `ties`. The least of each row of that table then moves into the parent's own costs, and so
 * for its other tables if their rows are short. With two variables, this leaves the dive exact.
 * The search is right after any part of this, so `stopped` may cut a long one short.
 */
export async function tighten(tree: Tree, ties: number[][], stopped: () => Promise<boolean>): Promise<void> {
  let cellsSinceAsked = 0
  for (let variable = tree.sizes.length - 1; variable > 0; variable--) {
    const width = tree.sizes[variable]
    const toEarlier = ties[variable].slice(0, variable)
    const parent = toEarlier.indexOf(Math.max(...toEarlier))
    update(tree.pairs[variable][parent], tree.unary[variable], moveIntoEveryRow)
    for (const batch of batches(tree, variable, width > SHORT_ROW ? [parent] : [...toEarlier.keys()])) {
      if (cellsSinceAsked >= CELLS_AT_ONCE / 2) {
        if (await stopped()) return
        cellsSinceAsked = 0
      }
      const all = concat(batch.map(({ cells }) => cells))
      cellsSinceAsked += lengthOf(all)
      const [minima] = await argmin(tree.mpc, [all], width)
      let at = 0
      for (const { cells, unary } of batch) {
        const least = slice(minima, at, (at += lengthOf(unary)))
        update(cells, repeat(least, width), (target, amounts) => addInto(target, amounts, -1))
        update(unary, least, addInto)
      }
    }
  }
}

function moveIntoEveryRow(table: Words, row: Words): void {
  for (let start = 0; start < table.length; start += row.length) addInto(table.subarray(start), row)
  row.fill(0)
}

/** The rows of a variable's tables with these earlier variables, in batches of bounded size. */
function* batches(tree: Tree, variable: number, earliers: number[]): Generator<Rows[]> {
  const width = tree.sizes[variable]
  const mostRows = Math.ceil(CELLS_AT_ONCE / width)
  let batch: Rows[] = []
  let rows = 0
  for (const earlier of earliers)
    for (const [start, end] of pieces(tree.sizes[earlier], mostRows)) {
      if (rows + end - start > mostRows) {
        yield batch
        batch = []
        rows = 0
      }
      const cells = slice(tree.pairs[variable][earlier], start * width, end * width)
      batch.push({ cells, unary: slice(tree.unary[earlier], start, end) })
      rows += end - start
    }
  yield batch
}
