/** A holder's work between input and output. Public facts alone choose the method: see shared/privacy/openings.ts. */
import {
  comparesAll,
  methodOf,
  schemeOf,
  valueBits,
  type Method,
  type Search,
} from '../../../shared/privacy/openings.ts'
import type { Problem } from '../../../shared/answers/problem.ts'
import type { Channel } from '../channel.ts'
import { lessThan } from '../mpc/compare.ts'
import { joinHolders } from '../mpc/join.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { add, shifted, toFlags } from '../mpc/secret.ts'
import type { SolveOptions } from '../solver.ts'
import type { Choice, Run } from './choice.ts'
import { controlOf } from './control.ts'
import { enumerate, totalsOf, type Pricing } from './enumerate.ts'
import { fixedSearch } from './fixed/index.ts'
import { layOut } from './layout.ts'
import { filled, flag } from './local.ts'
import { nearestPricing, withWaivers } from './nearest.ts'
import { branchAndBound, shortcutOf, type Found } from './solve.ts'
import { input, ruleTables, weighed, type Summands } from './tables.ts'
import { aboveAllCosts } from './weights.ts'

export interface Options extends SolveOptions {
  /** If no assignment is allowed, find the nearest. */
  nearest?: boolean
  search?: Search
}

export interface Ending extends Choice {
  /** Public: nobody stopped the run. */
  finished: boolean
}

/** Every holder calls this with its own summands. */
export async function optimize(
  channel: Channel,
  problem: Problem,
  summands: Summands,
  options: Options,
): Promise<Ending & { mpc: Mpc }> {
  const { holders, variables } = problem
  const { nearest = false, search = 'exact' } = options
  const sizes = variables.map(({ size }) => size)
  const scheme = schemeOf(sizes.length, holders.length, search)
  const backEnd = search === 'fixed' && !comparesAll(sizes) ? 'pair' : scheme
  if (backEnd === 'pair' && holders.length !== 2)
    throw new RangeError(`A fixed search takes two holders, not ${holders.length}`)
  const mpc = await joinHolders(channel, holders, backEnd)
  const run = { mpc, problem, summands, control: controlOf(channel, holders, options) }
  const ending =
    search === 'fixed' ? await chooseFixed(run, nearest) : await choose(run, methodOf(sizes, scheme), nearest)
  return { ...ending, mpc }
}

/** A stopped run outputs nothing. */
async function chooseFixed(run: Run, nearest: boolean): Promise<Ending> {
  if (comparesAll(run.problem.variables.map(({ size }) => size))) {
    const ending = await choose(run, { counts: false, shortcut: false }, nearest)
    return ending.finished ? ending : nothing(run, false)
  }
  const choice = await fixedSearch(run, nearest)
  return choice ? { ...choice, finished: true } : nothing(run, false)
}

async function choose(run: Run, { counts, shortcut }: Method, nearest: boolean): Promise<Ending> {
  const { mpc, problem, summands, control } = run
  const layout = layOut(problem)
  if (layout.sizes.includes(0)) return nothing(run, true)
  if (nearest && !counts && !shortcut) return enumerateNearest(run)

  const tables = [
    ...(await input(mpc, weighed(summands, layout.never), layout.bits)),
    ...ruleTables(mpc, problem.rules, layout),
  ]
  if (counts) {
    const best = await branchAndBound(mpc, problem, layout, tables, { ...control, shortcut })
    // OPEN, to the holders: whether there is an allowed assignment, which everyone is about to be told.
    if (!nearest || !best.finished || (await mpc.open(best.found))[0] === 1) return allowed(mpc, best)
    return searchNearest(run, shortcut)
  }
  const settled = shortcut && (await shortcutOf(mpc, problem, layout, tables))
  if (settled) return allowed(mpc, settled)
  if (nearest) return enumerateNearest(run)
  const price: Pricing = async (block) => [totalsOf(tables, layout.sizes, block)]
  return allowed(mpc, await enumerate(mpc, layout, price, control))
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
async function searchNearest(run: Run, shortcut: boolean): Promise<Ending> {
  const { mpc, control } = run
  const { problem, layout, tables } = await withWaivers(mpc, run.problem, run.summands)
  const { found, values, finished } = await branchAndBound(mpc, problem, layout, tables, {
    ...control,
    shortcut,
  })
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
