/** Branch and bound from end to end: a bound, a first assignment, shortlists, tightening, and the search. */
import type { Problem } from '../../../shared/answers/problem.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { add, lengthOf, repeat, subtract, type Labels, type Numbers } from '../mpc/secret.ts'
import { boundOf, type Prices } from './bound.ts'
import type { Control } from './control.ts'
import { dive } from './dive.ts'
import { cheaperOf, costOf, instanceOf, minimaOf, orNone, type Best, type Instance } from './instance.ts'
import type { Layout } from './layout.ts'
import { filled, flag, negated } from './local.ts'
import { match } from './matching.ts'
import { searchOrder, tiesOf } from './order.ts'
import { search } from './search.ts'
import { shortlist, type Shortlist } from './shortlist.ts'
import type { Table } from './tables.ts'
import { tighten } from './tighten.ts'
import { Tree, type Factor, type Slack, type Terms } from './tree.ts'

/** Where nothing is found, all values are zero. */
export interface Found {
  found: Labels
  values: Labels[]
  /** Public: the search ran to its end. */
  finished: boolean
}

/** Up to this many values for each variable, there is little to leave out. */
const FEW_VALUES = 8
/** Among shortlists up to this long, the search finds a good assignment about as soon as a second dive would. */
const SHORT_LIST = 24

export async function branchAndBound(
  mpc: Mpc,
  problem: Problem,
  layout: Layout,
  tables: Table<Numbers>[],
  control: Control,
): Promise<Found> {
  const order = searchOrder(problem)
  const ties = tiesOf(problem)
  const inOrder = <T>(each: T[]): T[] => order.map((variable) => each[variable])
  const instance = instanceOf(layout, tables, order)
  const slots = problem.slots && inOrder(problem.slots)
  const { values, ...ending } = await solveInstance(mpc, instance, inOrder(ties).map(inOrder), slots, control)
  return { ...ending, values: order.map((_, variable) => values[order.indexOf(variable)]) }
}

async function solveInstance(
  mpc: Mpc,
  whole: Instance,
  ties: number[][],
  slots: Problem['slots'],
  control: Control,
): Promise<Found> {
  const matched = slots && (await match(mpc, whole, slots))
  if (!matched && Math.max(...whole.sizes) <= FEW_VALUES) {
    const tree = new Tree(mpc, await tighten(mpc, plainTerms(mpc, whole), ties, control.stopped))
    const { cost, values } = await dive(tree, beamFor(tree))
    return searchBelow(tree, await orNone(mpc, whole, cost, values), async (same) => same, control)
  }

  const bound = await boundOf(mpc, whole, matched?.prices)
  let best = matched
    ? await orNone(mpc, whole, await costOf(mpc, whole, matched.values), matched.values)
    : await firstDive(mpc, whole)

  const short = await shortlist(mpc, whole, bound, best.cost, control.stopped)
  if (!short) return { ...best, finished: false }
  const terms = await tighten(
    mpc,
    { ...plainTerms(mpc, short.instance), root: bound.least },
    ties,
    control.stopped,
  )
  const tree = new Tree(mpc, terms, short.prices && (await slackOf(mpc, short.prices)))
  if (Math.max(...tree.sizes) > SHORT_LIST) {
    const second = await dive(tree, beamFor(tree))
    const values = await short.restore(second.values)
    // With prices, a dive knows only a lower bound.
    const cost = matched ? await costOf(mpc, whole, values) : second.cost
    best = await cheaperOf(mpc, best, { cost, found: flag(mpc, 1), values })
  }
  return searchBelow(tree, best, short.restore, control)
}

async function searchBelow(
  tree: Tree,
  best: Best,
  restore: Shortlist['restore'],
  control: Control,
): Promise<Found> {
  const { better, finished } = await search(tree, best.cost, control)
  return better
    ? { found: flag(tree.mpc, 1), values: await restore(better), finished }
    : { ...best, finished }
}

/** Narrower for larger tables, in which each lookup costs more. */
function beamFor({ mpc, sizes }: Tree): number {
  const longest = Math.max(...sizes)
  return Math.ceil(mpc.batchSizes.rows / (4 * longest * Math.max(FEW_VALUES, longest)))
}

async function firstDive(mpc: Mpc, instance: Instance): Promise<Best> {
  const { cost, values } = await dive(new Tree(mpc, plainTerms(mpc, instance)), 1)
  return orNone(mpc, instance, cost, values)
}

function plainTerms(mpc: Mpc, { sizes, unary, pair, bits }: Instance): Terms {
  const factorsOf = (variable: number): Factor[] =>
    sizes.slice(0, variable).map((_, earlier) => ({ earlier: [earlier], table: pair(variable, earlier) }))
  return { sizes, root: filled(mpc, 0, bits), unary, factorsOf }
}

/** The prices of the slots that stay free: all, less the dearest that each variable could still take. */
async function slackOf(mpc: Mpc, { byValue, total }: Prices): Promise<Slack> {
  const refunds = byValue.map(negated)
  const largest = await minimaOf(mpc, refunds)
  return {
    root: largest.reduce(add, total),
    unary: refunds.map((own, variable) => subtract(own, repeat(largest[variable], lengthOf(own)))),
  }
}
