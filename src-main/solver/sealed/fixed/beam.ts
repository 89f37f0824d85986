/**
 * A beam search over the shortlists. It also bounds every assignment that it did not look at.
 *
 * Each list gets one more entry, "open", which stands for all the values that were left off it. It costs what the
 * cheapest of those does and nothing in any pair, so none of them can do better. Every assignment thus lies below a
 * node that the beam lost or is a leaf that it reached, and the least of their bounds is a bound on all.
 */
import { argmin } from '../../mpc/argmin.ts'
import { keepLeast } from '../../mpc/least.ts'
import type { Mpc } from '../../mpc/mpc.ts'
import { add, concat, gather, lengthOf, repeat, shifted, slice, subtract } from '../../mpc/secret.ts'
import type { Labels, Numbers } from '../../mpc/secret.ts'
import { bitsFor, range } from '../../mpc/words.ts'
import type { Control } from '../control.ts'
import { labelsAt } from '../indices.ts'
import { minimaOf } from '../instance.ts'
import { filled, flag } from '../local.ts'
import { countOf, Tree, type Nodes } from '../tree.ts'
import type { Costs } from './costs.ts'
import { openValue, type Priced } from './moves.ts'
import { reorder, type Reordered } from './reorder.ts'
import { SHORTLIST, type Shortlists } from './shortlists.ts'

/** How many nodes go on from each of the last heats. */
const KEPT_A_HEAT = 8
const ENTRIES = SHORTLIST + 1

export interface BeamResult {
  /** The cheapest leaf that leaves no variable open. If there is none, it costs `never` or more. */
  complete: Priced
  /** The leaf with the least bound, in which variables may be open. */
  promising: Labels[]
  /** No assignment costs less. */
  bound: Numbers
}

/** `width` nodes go on from each depth, a multiple of KEPT_A_HEAT. Nothing after a stop. */
export async function searchBeam(
  mpc: Mpc,
  costs: Costs,
  lists: Shortlists,
  width: number,
  stopped: Control['stopped'],
): Promise<BeamResult | undefined> {
  const reordered = await reorder(mpc, costs, lists)
  const tree = shortlistTree(mpc, costs, reordered)
  const lost: Numbers[] = []
  let nodes = await tree.children(tree.root(), 0)
  for (let position = 1; position < tree.sizes.length; position++) {
    if (await stopped()) return undefined
    if (countOf(nodes) > width) nodes = await cutToBeam(mpc, nodes, width, lost)
    nodes = await tree.children(nodes, position)
  }

  const leaves = countOf(nodes)
  const [least, ...paths] = await argmin(
    mpc,
    [concat(nodes.bounds), ...nodes.path.map((column) => concat([column, column]))],
    leaves,
  )
  const [bound] = await minimaOf(mpc, [concat([slice(least, 0, 1), ...lost])])
  const valuesOf = async (leaf: number): Promise<Labels[]> => {
    const positions = tree.valuesOf(paths.map((column) => slice(column, leaf, leaf + 1)))
    return labelsAt(mpc, listedValues(mpc, costs, lists), await reordered.byVariable(positions))
  }
  return {
    promising: await valuesOf(0),
    complete: { cost: slice(least, 1), values: await valuesOf(1) },
    bound,
  }
}

/** Adds the bounds of what it loses to `lost`. */
async function cutToBeam(mpc: Mpc, { bounds, path }: Nodes, width: number, lost: Numbers[]): Promise<Nodes> {
  const heats = await keepLeast(mpc, [bounds[0], bounds[1], ...path], {
    size: lengthOf(bounds[0]),
    count: width,
    finalHeats: width / KEPT_A_HEAT,
  })
  lost.push(...heats.lost.map(([bound]) => bound))
  const [bound, cost, ...keptPath] = heats.kept
  return { bounds: [bound, cost], path: keptPath }
}

/** A node's first bound is the true one. Its second adds `never` for each open variable. */
function shortlistTree(
  mpc: Mpc,
  { never, bits }: Costs,
  { unary, cheapest, leftOut, pairs }: Reordered,
): Tree {
  const zero = filled(mpc, 0, bits)
  const withOpen = range(ENTRIES * ENTRIES).map((cell) => {
    const row = Math.floor(cell / ENTRIES)
    const column = cell % ENTRIES
    return row < SHORTLIST && column < SHORTLIST ? 1 + row * SHORTLIST + column : 0
  })
  const terms = {
    sizes: unary.map(() => ENTRIES),
    root: cheapest.reduce(add),
    unary: unary.map((own, at) => subtract(concat([own, leftOut[at]]), repeat(cheapest[at], ENTRIES))),
    factorsOf: (later: number) =>
      pairs[later].map((table, earlier) => ({
        earlier: [earlier],
        table: gather(concat([zero, table]), withOpen),
      })),
  }
  const openCharge = concat([filled(mpc, 0, bits, SHORTLIST), filled(mpc, never, bits)])
  return new Tree(mpc, terms, { root: zero, unary: unary.map(() => openCharge) })
}

/** By variable: the value that each entry of its list stands for. */
function listedValues(mpc: Mpc, { sizes }: Costs, { names }: Shortlists): Labels[] {
  return names.map((own, variable) => {
    const open = openValue(sizes[variable])
    const bits = bitsFor(open)
    return concat([shifted(own, 0, bits), repeat(flag(mpc, open, bits), ENTRIES - lengthOf(own))])
  })
}
