/**
 * Moves one variable at a time to its best value given the others, among all its values and not just its shortlist.
 * That places the variables that the beam left open, and never makes a whole assignment dearer.
 */
import { argmin } from '../../mpc/argmin.ts'
import { lessThan } from '../../mpc/compare.ts'
import type { Mpc } from '../../mpc/mpc.ts'
import {
  add,
  bitsOf,
  concat,
  lengthOf,
  shifted,
  toFlags,
  type Labels,
  type Numbers,
} from '../../mpc/secret.ts'
import { bitsFor } from '../../mpc/words.ts'
import type { Control } from '../control.ts'
import { cutInto, filled, indices, turned } from '../local.ts'
import type { Costs } from './costs.ts'

/** A value for every variable, and what they cost together. */
export interface Priced {
  cost: Numbers
  values: Labels[]
}

/** The value of a variable that is not placed yet: one past its last. It costs nothing in any pair. */
export const openValue = (size: number): number => size

/** One step may spend this many comparisons on saving rounds. */
const COMPARISONS = 1024

/** Each variable in turn takes its cheapest value. `from` may have open values. Nothing after a stop. */
export async function improve(
  mpc: Mpc,
  costs: Costs,
  from: Labels[],
  stopped: Control['stopped'],
): Promise<Priced | undefined> {
  const ofLater = await costsFromLater(mpc, costs, from)
  return placeInTurn(mpc, costs, async (own, variable) => add(own, ofLater[variable]), stopped)
}

/** Each variable in turn takes its first value that meets no never, which leaves most room for those after it. */
export function packEarly(mpc: Mpc, costs: Costs, stopped: Control['stopped']): Promise<Priced | undefined> {
  const clashesOnly = async (own: Numbers): Promise<Numbers> => {
    const size = lengthOf(own)
    const clashes = await lessThan(mpc, filled(mpc, costs.clash - 1, costs.bits, size), own)
    const [kept] = await mpc.select(toFlags(clashes, size), [own])
    return kept
  }
  return placeInTurn(mpc, costs, clashesOnly, stopped)
}

export async function priced(mpc: Mpc, costs: Costs, values: Labels[]): Promise<Priced> {
  const ofLater = await costsFromLater(mpc, costs, values)
  const lookups = values.map((index, variable) => ({
    table: add(costs.unary[variable], ofLater[variable]),
    index,
  }))
  return { cost: await mpc.lookup(lookups, 1), values }
}

/** `rank` is given what each value would cost alone and with the variables before it. The least of its ranks wins. */
async function placeInTurn(
  mpc: Mpc,
  costs: Costs,
  rank: (own: Numbers, variable: number) => Promise<Numbers>,
  stopped: Control['stopped'],
): Promise<Priced | undefined> {
  const { sizes } = costs
  const own = [...costs.unary]
  const placed: Priced = { cost: filled(mpc, 0, costs.bits), values: [] }
  for (const [variable, size] of sizes.entries()) {
    if (await stopped()) return undefined
    const ranks = await rank(own[variable], variable)
    const [, cost, value] = await argmin(mpc, [ranks, own[variable], indices(mpc, size)], size, COMPARISONS)
    placed.cost = add(placed.cost, cost)
    placed.values.push(value)

    const later = [...sizes.keys()].slice(variable + 1)
    if (later.length === 0) break
    const row = await costs.widen(await rowGiven(mpc, costs, variable, value, later))
    cutInto(row, sizes.slice(variable + 1)).forEach(
      (cells, at) => (own[later[at]] = add(own[later[at]], cells)),
    )
  }
  return placed
}

/** By variable: what each of its values would cost in the pairs with all later variables, at these values. */
async function costsFromLater(mpc: Mpc, costs: Costs, values: Labels[]): Promise<Numbers[]> {
  const { sizes, bits } = costs
  const rows: Numbers[] = []
  for (let variable = 1; variable < sizes.length; variable++)
    rows.push(await rowGiven(mpc, costs, variable, values[variable], [...sizes.keys()].slice(0, variable)))
  const sums = sizes.map((size) => filled(mpc, 0, bits, size))
  cutInto(await costs.widen(concat(rows)), rows.map(lengthOf)).forEach((row, at) =>
    cutInto(row, sizes.slice(0, at + 1)).forEach(
      (cells, earlier) => (sums[earlier] = add(sums[earlier], cells)),
    ),
  )
  return sums
}

/** The narrow cells between one variable at a secret value and each value of some others. */
function rowGiven(
  mpc: Mpc,
  { sizes, pair }: Costs,
  variable: number,
  value: Labels,
  others: number[],
): Promise<Numbers> {
  const size = sizes[variable]
  const rows = turned(concat(others.map((other) => pair(variable, other))), size)
  const width = lengthOf(rows) / size
  const table = concat([rows, filled(mpc, 0, bitsOf(rows), width)])
  return mpc.lookup([{ table, index: shifted(value, 0, bitsFor(openValue(size))) }], width)
}
