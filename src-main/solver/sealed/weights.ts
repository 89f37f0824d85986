/**
 * What puts assignments in order when none is allowed. First comes the number of variables that clash, which is to
 * meet a never. Then come their hardships (shared/answers/hardship.ts), and last all other costs.
 */
import { HARDSHIP, MOST_HARDSHIP } from '../../../shared/answers/hardship.ts'
import { ABSENCE_COST } from '../../../shared/answers/preferences.ts'
import type { Problem } from '../../../shared/answers/problem.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { concat, type Numbers } from '../mpc/secret.ts'
import { charged } from './charges.ts'
import { mostNevers, widthFor, type Layout } from './layout.ts'
import { cutInto } from './local.ts'
import { input, type Summands, type Table } from './tables.ts'

/** The largest sum that a run can compare. */
export const MOST_SUM = 2 ** 31 - 1

export interface Weights {
  clash: number
  /** Of a clash outside someone's hours. One in their night weighs twice that. */
  hardship: number
}

/** More than all costs together, with each never that is passed over priced as an optional attendee's. */
export function aboveAllCosts(problem: Problem): number {
  return problem.bound + ABSENCE_COST * mostNevers(problem) + 1
}

/**
 * `mostClash` is the heaviest clash that the method's numbers have room for. In the largest plans that leaves a
 * hardship less than the most that all costs could add up to.
 */
export function weightsOf(problem: Problem, mostClash: number): Weights {
  const costs = aboveAllCosts(problem)
  const steps = 2 * problem.variables.length
  const room = Math.max(0, Math.floor((mostClash - costs) / steps))
  const hardship = Math.min(costs, room)
  return { clash: costs + steps * hardship, hardship }
}

/** For each variable, what the worst hardship at each value adds. A value that someone has declined is ruled out. */
export async function hardshipTables(
  mpc: Mpc,
  summands: Summands,
  { hardship }: Weights,
  { never, bits }: Pick<Layout, 'never' | 'bits'>,
): Promise<Table<Numbers>[]> {
  const own = summands.flatMap(({ entries: { hardships }, ...table }) =>
    hardships ? { ...table, entries: hardships } : [],
  )
  if (own.length === 0) return []
  const sums = await input(mpc, own, widthFor(MOST_HARDSHIP))
  const surcharges = [
    { from: HARDSHIP.offHours, cost: hardship },
    { from: HARDSHIP.night, cost: hardship },
    { from: HARDSHIP.declined, cost: never - 2 * hardship },
  ]
  const charges = await charged(mpc, concat(sums.map(({ entries }) => entries)), surcharges, bits)
  const parts = cutInto(
    charges,
    own.map(({ entries }) => entries.length),
  )
  return sums.map((table, at) => ({ ...table, entries: parts[at] }))
}
