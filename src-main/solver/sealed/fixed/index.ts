/**
 * The fixed search, for two additive holders. It opens nothing: public facts alone choose its steps and how many
 * there are, so a holder that cheats learns nothing before the outputs.
 *
 * The price is that it may miss the best assignment. It keeps a secret bound below which no assignment can lie, and
 * its result is `proven` if it costs no more than that.
 */
import { valueBits } from '../../../../shared/privacy/openings.ts'
import type { Problem } from '../../../../shared/answers/problem.ts'
import { argmin } from '../../mpc/argmin.ts'
import { lessThan } from '../../mpc/compare.ts'
import type { Mpc } from '../../mpc/mpc.ts'
import { add, concat, shifted, toFlags, type Labels, type Numbers } from '../../mpc/secret.ts'
import type { Choice, Run } from '../choice.ts'
import type { Control } from '../control.ts'
import { minimaOf, orNone } from '../instance.ts'
import { cutInto, filled, flag, negated } from '../local.ts'
import { searchOrder } from '../order.ts'
import { searchBeam } from './beam.ts'
import { noPairHasNevers, suitFlags } from './clashes.ts'
import { inputCosts, type Costs } from './costs.ts'
import { matchSlots, suitsMatching } from './matching.ts'
import { improve, packEarly, priced, type Priced } from './moves.ts'
import { shortlistsOf } from './shortlists.ts'

/** How many partial assignments go on from each depth. */
const BEAM = 16

interface Searched {
  best: Priced
  /** No assignment costs less. */
  bound: Numbers
}

/** For three variables or more, each with a value. Nothing after a stop. */
export async function fixedSearch(run: Run, nearest: boolean): Promise<Choice | undefined> {
  const { mpc, problem, summands, control } = run
  const order = problem.sequence ?? searchOrder(problem)
  const costs = await inputCosts(mpc, problem, summands, order, nearest)
  const slots =
    problem.slots && suitsMatching(problem.slots)
      ? problem.slots.map((_, at, all) => all[order[at]])
      : undefined
  const searched = await bestAndBound(mpc, costs, { slots, sequence: problem.sequence }, control)
  if (!searched) return undefined

  const { cost, found, values: inOrder } = await orNone(mpc, costs, searched.best.cost, searched.best.values)
  const values = order.map((_, variable) => inOrder[order.indexOf(variable)])
  const isAtBound = not(mpc, await isBelow(mpc, searched.bound, cost))
  if (!nearest)
    return {
      allowed: found,
      nearest: flag(mpc, 0),
      values,
      suits: values.map(() => found),
      proven: isAtBound,
    }

  const allowed = await isBelow(mpc, cost, filled(mpc, costs.clash, costs.bits))
  const suits = await suitFlags(mpc, problem, summands, values)
  const [suitsIfFound] = await mpc.select(concat(values.map(() => found)), [suits])
  // The bound holds for the search's costs. They are the true ones if nothing clashes, or no pair has a never.
  const wasEstimated = await both(mpc, not(mpc, allowed), not(mpc, await noPairHasNevers(mpc, summands)))
  return {
    allowed,
    nearest: add(found, allowed),
    values,
    suits: cutInto(
      suitsIfFound,
      values.map(() => 1),
    ),
    proven: await both(mpc, isAtBound, not(mpc, wasEstimated)),
  }
}

async function bestAndBound(
  mpc: Mpc,
  costs: Costs,
  { slots, sequence }: Pick<Problem, 'slots' | 'sequence'>,
  { stopped, onProgress }: Control,
): Promise<Searched | undefined> {
  const candidates: Priced[] = []
  const bounds: Numbers[] = []
  if (slots) {
    const matched = await matchSlots(mpc, costs, slots, stopped)
    if (!matched) return undefined
    candidates.push(await priced(mpc, costs, matched.values))
    bounds.push(matched.bound)
    onProgress?.(0.25)
  }

  const shortlists = await shortlistsOf(mpc, costs, stopped)
  if (!shortlists) return undefined
  onProgress?.(0.5)
  const beam = await searchBeam(mpc, costs, shortlists, BEAM, stopped)
  if (!beam) return undefined
  onProgress?.(0.75)
  const completed = await improve(mpc, costs, beam.promising, stopped)
  if (!completed) return undefined
  let best: Priced | undefined = await cheapestOf(mpc, costs, [...candidates, beam.complete, completed])

  // Cheap values are a poor guide where variables must follow each other: one that is late leaves the next no room.
  if (sequence) {
    const packed = await packEarly(mpc, costs, stopped)
    best =
      packed && (await improve(mpc, costs, (await cheapestOf(mpc, costs, [best, packed])).values, stopped))
  }
  const [negatedBound] = await minimaOf(mpc, [negated(concat([...bounds, beam.bound]))])
  return best && { best, bound: negated(negatedBound) }
}

/** The earliest of equals. */
async function cheapestOf(mpc: Mpc, { sizes }: Costs, candidates: Priced[]): Promise<Priced> {
  const columns = sizes.map((size, variable) =>
    concat(candidates.map(({ values }) => shifted(values[variable], 0, valueBits(size)))),
  )
  const all = concat(candidates.map(({ cost }) => cost))
  const [cost, ...values] = await argmin(mpc, [all, ...columns], candidates.length)
  return { cost, values }
}

const isBelow = async (mpc: Mpc, x: Numbers, y: Numbers): Promise<Labels> =>
  toFlags(await lessThan(mpc, x, y), 1)
const not = (mpc: Mpc, x: Labels): Labels => add(x, flag(mpc, 1))
const both = async (mpc: Mpc, x: Labels, y: Labels): Promise<Labels> => (await mpc.select(x, [y]))[0]
