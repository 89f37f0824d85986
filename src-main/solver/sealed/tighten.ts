import { argmin } from '../mpc/argmin.ts'
import { concat, lengthOf, slice, update, type Numbers } from '../mpc/secret.ts'
import { pieces, type Words } from '../mpc/words.ts'
import type { Tree } from './tree.ts'

const CELLS_AT_ONCE = 2 ** 17

/** Some rows of a pair table, and the cells of its earlier variable's own table that go with them. */
interface Rows {
  cells: Numbers
  unary: Numbers
}

/**
 * Step 2: moves costs towards the root, where they prune sooner. No assignment's total changes, no cell
 * falls below zero, and nothing is opened.
 *
 * From the last variable back: its own costs join its table with the variable before it, and then the least
 * of each row of each of its tables moves into the own costs of that table's earlier variable.
 * The search is right after any part of this, so `stopped` may cut a long one short.
 */
export async function tighten(tree: Tree, stopped: () => Promise<boolean>): Promise<void> {
  let cellsSinceAsked = 0
  for (let variable = tree.sizes.length - 1; variable > 0; variable--) {
    const width = tree.sizes[variable]
    update(tree.pairs[variable][variable - 1], tree.unary[variable], moveIntoEveryRow)
    for (const batch of batches(tree, variable)) {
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
        update(cells, least, (rows, amounts) =>
          rows.forEach((_, i) => (rows[i] -= amounts[Math.floor(i / width)])),
        )
        update(unary, least, (costs, amounts) => amounts.forEach((amount, i) => (costs[i] += amount)))
      }
    }
  }
}

function moveIntoEveryRow(table: Words, row: Words): void {
  for (let start = 0; start < table.length; start += row.length)
    for (let cell = 0; cell < row.length; cell++) table[start + cell] += row[cell]
  row.fill(0)
}

/** The rows of all of a variable's tables, in batches of bounded size. */
function* batches(tree: Tree, variable: number): Generator<Rows[]> {
  const width = tree.sizes[variable]
  const mostRows = Math.ceil(CELLS_AT_ONCE / width)
  let batch: Rows[] = []
  let rows = 0
  for (const [earlier, table] of tree.pairs[variable].entries())
    for (const [start, end] of pieces(tree.sizes[earlier], mostRows)) {
      if (rows + end - start > mostRows) {
        yield batch
        batch = []
        rows = 0
      }
      batch.push({
        cells: slice(table, start * width, end * width),
        unary: slice(tree.unary[earlier], start, end),
      })
      rows += end - start
    }
  yield batch
}
