/**
 * The secret costs that a fixed search works on.
 *
 * The pair tables have millions of cells, and moving them is most of the traffic. So they stay narrow, with a never
 * weighing just more than one cell can cost. Only the few cells that are picked get their full width and weight.
 *
 * For the nearest assignment, a value that meets a never costs a clash, and so does a cell that meets one. That is
 * exact for values. For cells it is an estimate, since a variable clashes only once however many nevers it meets.
 */
import { ABSENCE_COST } from '../../../../shared/answers/preferences.ts'
import type { Problem } from '../../../../shared/answers/problem.ts'
import type { Mpc } from '../../mpc/mpc.ts'
import { add, concat, type Numbers } from '../../mpc/secret.ts'
import { widened } from '../../mpc/widen.ts'
import { charged } from '../charges.ts'
import { instanceOf, type Instance } from '../instance.ts'
import { scopesOf, widthFor } from '../layout.ts'
import { cutInto } from '../local.ts'
import { input, ruleTables, weighed, type Summands, type Table } from '../tables.ts'
import { hardshipTables, MOST_SUM, weightsOf } from '../weights.ts'

/** Its `pair` tables are narrow. Their cells must go through `widen` before they are added to anything. */
export interface Costs extends Instance {
  widen: (cells: Numbers) => Promise<Numbers>
  /** The least that meeting a never costs. Unless the nearest is sought, that is `never`. */
  clash: number
}

/** Variable order[i] becomes variable i. */
export async function inputCosts(
  mpc: Mpc,
  problem: Problem,
  summands: Summands,
  order: number[],
  nearest: boolean,
): Promise<Costs> {
  const sizes = problem.variables.map(({ size }) => size)
  const scopes = scopesOf(sizes.length)
  const mostNevers = 2 * Math.max(...problem.variables.map(({ audience }) => audience.length))
  const narrowNever = (problem.cellBound ?? problem.bound) + 1
  const narrowRule = nearest ? narrowNever * (mostNevers + 1) : narrowNever
  const largestCell = narrowNever * (mostNevers + 1) + narrowRule
  const narrow = { sizes, never: narrowRule, bits: widthFor(largestCell) }

  const mostClash = MOST_SUM / ((scopes.length + sizes.length) * (scopes.length + 3)) - largestCell
  const weights = weightsOf(problem, mostClash)
  const clash = nearest ? weights.clash : problem.bound + 1
  const never = nearest ? (scopes.length + 1) * (clash + largestCell) : clash
  // Every table may be ruled out at once, and every variable may be left open as well: see beam.ts.
  const bits = widthFor((scopes.length + sizes.length) * (never + 2 * largestCell + (nearest ? clash : 0)))
  const surcharges = [
    { from: narrowRule, cost: never },
    ...(nearest ? [{ from: narrowNever, cost: clash }] : []),
  ]

  const own = summands.filter(({ scope }) => scope.length === 1)
  const inOrder = (tables: Table<Numbers>[]): Numbers =>
    concat(instanceOf({ sizes, never, bits }, tables, order).unary)
  const costs = inOrder([
    ...(await input(mpc, weighed(own, ABSENCE_COST), bits)),
    ...(await hardshipTables(mpc, own, weights, { never, bits })),
  ])
  const counts = own.map((table) => ({ ...table, entries: table.entries.nevers[0] }))
  const nevers = inOrder(await input(mpc, counts, widthFor(mostNevers)))
  const unary = add(costs, await charged(mpc, nevers, [{ from: 1, cost: clash }], bits))

  const shared = summands.filter(({ scope }) => scope.length === 2)
  const pairs = instanceOf(
    narrow,
    [
      ...(await input(mpc, weighed(shared, narrowNever), narrow.bits)),
      ...ruleTables(mpc, problem.rules, narrow),
    ],
    order,
  )
  return {
    sizes: pairs.sizes,
    never,
    clash,
    bits,
    unary: cutInto(unary, pairs.sizes),
    pair: pairs.pair,
    widen: async (cells) => add(await widened(mpc, cells, bits), await charged(mpc, cells, surcharges, bits)),
  }
}
