/**
 * Puts the variables with the fewest cheap values first. Their clashes then show near the root, before the beam has
 * filled with equally good choices for the others. The order follows from the costs, so it stays secret.
 */
import { keepLeast } from '../../mpc/least.ts'
import type { Mpc } from '../../mpc/mpc.ts'
import {
  bitsOf,
  concat,
  gather,
  repeat,
  slice,
  subtract,
  type Labels,
  type Numbers,
} from '../../mpc/secret.ts'
import { range } from '../../mpc/words.ts'
import { oneHot } from '../../mpc/one-hot.ts'
import { cutInto, filled, indices, sumOf, turned } from '../local.ts'
import type { Costs } from './costs.ts'
import { SHORTLIST, type Shortlists } from './shortlists.ts'

/** The shortlists by position in the secret order. Every list is SHORTLIST long, and all cells have their full width. */
export interface Reordered {
  unary: Numbers[]
  cheapest: Numbers[]
  leftOut: Numbers[]
  /** pairs[later][earlier] has a row for each position on the earlier list. */
  pairs: Numbers[][]
  /** Takes a label for each position, and returns them by variable. */
  byVariable: (labels: Labels[]) => Promise<Labels[]>
}

const CELLS = SHORTLIST * SHORTLIST

export async function reorder(mpc: Mpc, costs: Costs, lists: Shortlists): Promise<Reordered> {
  const count = costs.sizes.length
  const order = await orderOf(mpc, lists.scarcity, count)

  const rows = lists.instance.unary.flatMap((own, variable) => [
    own,
    filled(mpc, costs.never, costs.bits, SHORTLIST - lists.instance.sizes[variable]),
    slice(lists.cheapest, variable, variable + 1),
    slice(lists.leftOut, variable, variable + 1),
  ])
  const width = SHORTLIST + 2
  const moved = cutInto(
    await mpc.lookup([{ table: concat(rows), index: order }], width),
    new Array<number>(count).fill(width),
  )
  return {
    unary: moved.map((row) => slice(row, 0, SHORTLIST)),
    cheapest: moved.map((row) => slice(row, SHORTLIST, SHORTLIST + 1)),
    leftOut: moved.map((row) => slice(row, SHORTLIST + 1)),
    pairs: await reorderPairs(mpc, costs, lists, order),
    byVariable: async (labels) => {
      const [spread] = await mpc.select(await oneHot(mpc, order, count), [repeat(concat(labels), count)])
      return cutInto(sumOf(spread, count), new Array<number>(count).fill(1))
    },
  }
}

/** The variable at each position. */
async function orderOf(mpc: Mpc, scarcity: Numbers, count: number): Promise<Labels> {
  const bits = bitsOf(scarcity)
  const plenty = subtract(filled(mpc, 2 ** (bits - 1) - 1, bits, count), scarcity)
  const { kept } = await keepLeast(mpc, [plenty, indices(mpc, count)], { size: count, count })
  return kept[1]
}

/** All tables form one square, with a band of rows and a band of columns for each variable. Both are reordered. */
async function reorderPairs(mpc: Mpc, costs: Costs, lists: Shortlists, order: Labels): Promise<Numbers[][]> {
  const count = costs.sizes.length
  const side = count * SHORTLIST
  const inBands = (square: Numbers): Promise<Numbers> =>
    mpc.lookup([{ table: square, index: order }], SHORTLIST * side)
  // The square is symmetric, so turning it over between the two lookups changes nothing else.
  const square = await inBands(turned(await inBands(squareOf(mpc, lists)), side))

  const tableAt = (later: number, earlier: number): Numbers =>
    gather(
      square,
      range(CELLS).map(
        (cell) =>
          (earlier * SHORTLIST + Math.floor(cell / SHORTLIST)) * side +
          later * SHORTLIST +
          (cell % SHORTLIST),
      ),
    )
  const positions = Array.from(range(count))
  const narrow = positions.flatMap((later) =>
    positions.slice(0, later).map((earlier) => tableAt(later, earlier)),
  )
  const wide = cutInto(
    await costs.widen(concat(narrow)),
    narrow.map(() => CELLS),
  )
  return positions.map((later) => wide.splice(0, later))
}

/** Zeros stand between a variable and itself, and past the end of a short list. */
function squareOf(mpc: Mpc, { instance: { sizes, pair } }: Shortlists): Numbers {
  const side = sizes.length * SHORTLIST
  const tables = [filled(mpc, 0, bitsOf(pair(1, 0)))]
  const picks = new Int32Array(side * side)
  let cell = 1
  for (let later = 1; later < sizes.length; later++)
    for (let earlier = 0; earlier < later; earlier++) {
      tables.push(pair(later, earlier))
      for (let row = earlier * SHORTLIST; row < earlier * SHORTLIST + sizes[earlier]; row++)
        for (let column = later * SHORTLIST; column < later * SHORTLIST + sizes[later]; column++, cell++) {
          picks[row * side + column] = cell
          picks[column * side + row] = cell
        }
    }
  return gather(concat(tables), picks)
}
