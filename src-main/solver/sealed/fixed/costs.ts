/**
 * The secret costs that a fixed search works on.
 *
 * The pair tables have millions of cells, and moving them is most of the traffic. So they stay narrow, with a never
 * weighing just more than one cell can cost. Only the few cells that are picked get their full width and weight.
 *
 * For the nearest assignment, a value that meets a never costs a clash, and so does a cell that meets one. That is
 * exact for values. For cells it is an estimate, since a variable clashes only once however many nevers it meets.
 */
import { ABSENCE_COST } from '../../../../shared/preferences.ts'
import type { Problem } from '../../../../shared/problem.ts'
import { lessThan } from '../../mpc/compare.ts'
import type { Mpc } from '../../mpc/mpc.ts'
import { add, bitsOf, concat, lengthOf, tile, toFlags, type Numbers } from '../../mpc/secret.ts'
import { widened } from '../../mpc/widen.ts'
import { instanceOf, type Instance } from '../instance.ts'
import { scopesOf, widthFor } from '../layout.ts'
import { cutInto, filled, sumOf } from '../local.ts'
import { clashCost } from '../nearest.ts'
import { input, ruleTables, weighed, type Summands } from '../tables.ts'

/** Its `pair` tables are narrow. Their cells must go through `widen` before they are added to anything. */
export interface Costs extends Instance {
  widen: (cells: Numbers) => Promise<Numbers>
  /** The least that meeting a never costs. Unless the nearest is sought, that is `never`. */
  clash: number
}

/** A charge on every number that is `from` or more. */
interface Surcharge {
  from: number
  cost: number
}

/** Variable order[i] becomes variable i. */
export async function costsOf(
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

  const clash = nearest ? clashCost(problem) : problem.bound + 1
  const never = nearest ? (scopes.length + 1) * (clash + largestCell) : clash
  // Every table may be ruled out at once, and every variable may be left open as well: see beam.ts.
  const bits = widthFor((scopes.length + sizes.length) * (never + 2 * largestCell + (nearest ? clash : 0)))
  const surcharges = [
    { from: narrowRule, cost: never },
    ...(nearest ? [{ from: narrowNever, cost: clash }] : []),
  ]

  const own = summands.filter(({ scope }) => scope.length === 1)
  const inOrder = async (tables: ReturnType<typeof weighed>, width: number): Promise<Numbers> =>
    concat(instanceOf({ sizes, never, bits: width }, await input(mpc, tables, width), order).unary)
  const costs = await inOrder(weighed(own, ABSENCE_COST), bits)
  const nevers = await inOrder(
    own.map((table) => ({ ...table, entries: table.entries.nevers[0] })),
    widthFor(mostNevers),
  )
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

/** For each number, the sum of the surcharges that it reaches. */
async function charged(mpc: Mpc, x: Numbers, surcharges: Surcharge[], bits: number): Promise<Numbers> {
  const count = lengthOf(x)
  const below = concat(surcharges.map(({ from }) => filled(mpc, from - 1, bitsOf(x), count)))
  const reached = toFlags(await lessThan(mpc, below, tile(x, surcharges.length)), lengthOf(below))
  const [charges] = await mpc.select(reached, [
    concat(surcharges.map(({ cost }) => filled(mpc, cost, bits, count))),
  ])
  return sumOf(charges, count)
}
