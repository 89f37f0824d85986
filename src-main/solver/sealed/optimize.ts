/** A holder's work between input and output. Public facts alone choose the method: see shared/privacy/openings.ts. */
import { comparesAll, valueBits } from '../../../shared/privacy/openings.ts'
import { lessThan } from '../mpc/compare.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { add, shifted, toFlags, type Numbers } from '../mpc/secret.ts'
import type { Choice, Run } from './choice.ts'
import { enumerate, totalsOf, type Pricing } from './enumerate.ts'
import { fixedSearch } from './fixed/index.ts'
import { layOut, type Layout } from './layout.ts'
import { filled, flag } from './local.ts'
import { nearestPricing, withWaivers } from './nearest.ts'
import { branchAndBound, type Found } from './solve.ts'
import { input, ruleTables, weighed, type Table } from './tables.ts'
import { aboveAllCosts } from './weights.ts'

export interface Goal {
  /** If no assignment is allowed, find the nearest. */
  nearest?: boolean
  /** Where there are too many assignments to compare them all. By default the search is exact. */
  search?: 'fixed'
}

export interface Ending extends Choice {
  /** Public: nobody stopped the run. */
  finished: boolean
}

/** Every holder calls this with its own summands. */
export function optimize(run: Run, { nearest = false, search }: Goal = {}): Promise<Ending> {
  const isSmall = comparesAll(run.problem.variables.map(({ size }) => size))
  if (search === 'fixed') return chooseFixed(run, isSmall, nearest)
  return isSmall ? compareAll(run, nearest) : exactSearch(run, nearest)
}

/** A stopped run outputs nothing. */
async function chooseFixed(run: Run, isSmall: boolean, nearest: boolean): Promise<Ending> {
  if (isSmall) {
    const ending = await compareAll(run, nearest)
    return ending.finished ? ending : nothing(run, false)
  }
  const { holders } = run.problem
  if (holders.length !== 2) throw new RangeError(`A fixed search takes two holders, not ${holders.length}`)
  const choice = await fixedSearch(run, nearest)
  return choice ? { ...choice, finished: true } : nothing(run, false)
}

async function compareAll(run: Run, nearest: boolean): Promise<Ending> {
  const layout = layOut(run.problem)
  if (layout.sizes.includes(0)) return nothing(run, true)
  if (nearest) return enumerateNearest(run)
  const tables = await strictTables(run, layout)
  const price: Pricing = async (block) => [totalsOf(tables, layout.sizes, block)]
  return allowed(run.mpc, await enumerate(run.mpc, layout, price, run.control))
}

async function exactSearch(run: Run, nearest: boolean): Promise<Ending> {
  const { mpc, problem, control } = run
  const layout = layOut(problem)
  const best = await branchAndBound(mpc, problem, layout, await strictTables(run, layout), control)
  if (!nearest || !best.finished) return allowed(mpc, best)
  // OPEN, to the holders: whether there is an allowed assignment, which everyone is about to be told.
  const [isFound] = await mpc.open(best.found)
  return isFound === 1 ? allowed(mpc, best) : searchNearest(run)
}

/** The tables in which a never rules an assignment out. */
async function strictTables({ mpc, problem, summands }: Run, layout: Layout): Promise<Table<Numbers>[]> {
  const costs = await input(mpc, weighed(summands, layout.never), layout.bits)
  return [...costs, ...ruleTables(mpc, problem.rules, layout)]
}

async function enumerateNearest({ mpc, problem, summands, control }: Run): Promise<Ending> {
  const { layout, price } = await nearestPricing(mpc, problem, summands)
  const { cost, found, values, kept, finished } = await enumerate(mpc, layout, price, control)
  const suits = values.map((_, variable) => shifted(kept[0], -variable, 1))
  const clash = filled(mpc, aboveAllCosts(problem), layout.bits)
  const allSuit = suits.length === 1 ? suits[0] : toFlags(await lessThan(mpc, cost, clash), 1)
  return { allowed: allSuit, nearest: add(found, allSuit), values, suits, ...endedAs(mpc, finished) }
}

/** After a search that proved that nothing is allowed. */
async function searchNearest(run: Run): Promise<Ending> {
  const { mpc, control } = run
  const { problem, layout, tables } = await withWaivers(mpc, run.problem, run.summands)
  const { found, values, finished } = await branchAndBound(mpc, problem, layout, tables, control)
  // Only in a cheapest assignment do the waivers say truly which variables meet a never.
  if (!finished) return nothing(run, false)
  return {
    allowed: flag(mpc, 0),
    nearest: found,
    values: values.map((value, at) => shifted(value, -1, valueBits(run.problem.variables[at].size))),
    suits: values.map((value) => add(found, shifted(value, 0, 1))),
    ...endedAs(mpc, finished),
  }
}

/** A method that leaves no assignment out has proven its result once it has finished. */
function endedAs(mpc: Mpc, finished: boolean): Pick<Ending, 'proven' | 'finished'> {
  return { finished, proven: flag(mpc, Number(finished)) }
}

function allowed(mpc: Mpc, { found, values, finished }: Found): Ending {
  const suits = values.map(() => found)
  return { allowed: found, nearest: flag(mpc, 0), values, suits, ...endedAs(mpc, finished) }
}

function nothing({ mpc, problem }: Run, finished: boolean): Ending {
  const values = problem.variables.map(({ size }) => flag(mpc, 0, valueBits(size)))
  return allowed(mpc, { found: flag(mpc, 0), values, finished })
}
