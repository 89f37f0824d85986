/**
 * Most values cannot beat the best so far, even at no other cost. So each variable keeps only as many values
 * as the variable with most contenders needs, and the search runs on small tables with the same optimum.
 *
 * The holders learn that one length, rounded up. Nobody learns which values were kept, how many contenders
 * any one variable has, or which has most.
 */
import { lessThan } from '../mpc/compare.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { concat, lengthOf, repeat, subtract, toFlags, type Labels, type Numbers } from '../mpc/secret.ts'
import { numbers } from '../mpc/vector.ts'
import type { Bound, Prices } from './bound.ts'
import type { Control } from './control.ts'
import { labelsAt } from './indices.ts'
import { minimaOf, type Instance } from './instance.ts'
import { widthFor } from './layout.ts'
import { cutInto, filled, negated, sumOf } from './local.ts'
import { restrict, type Marks } from './restrict.ts'

/** Never none, which would tell the holders that the first assignment is already the best. */
const LENGTHS = [4, 8, 16, 24, 32, 48, 64, 128, 256, 512, 1024]

export interface Shortlist {
  /** Its own costs are the bound's `excess`. */
  instance: Instance
  prices?: Prices
  /** From an assignment in the shortlists to the same in the whole instance. */
  restore: (values: Labels[]) => Promise<Labels[]>
}

/** The lengths that would leave out at least a third of the longest variable's values. */
const lengthsFor = (sizes: number[]): number[] =>
  LENGTHS.filter((length) => 1.5 * length <= Math.max(...sizes))

/** Nothing after a stop. */
export async function shortlist(
  mpc: Mpc,
  whole: Instance,
  bound: Bound,
  toBeat: Numbers,
  stopped: Control['stopped'],
): Promise<Shortlist | undefined> {
  const { prices } = bound
  const instance = { ...whole, unary: bound.excess }
  const marks = await contendersOf(mpc, bound.excess, subtract(toBeat, bound.least))
  if (!marks) return { instance, prices, restore: async (values) => values }
  const short = await restrict(mpc, instance, marks, stopped, prices?.byValue)
  return (
    short && {
      instance: short.instance,
      prices: prices && short.extra && { ...prices, byValue: short.extra },
      restore: (values) => labelsAt(mpc, short.names, values),
    }
  )
}

/** Marks each value whose excess is below the gap. Nothing if no length on offer holds every variable's marked values. */
async function contendersOf(mpc: Mpc, excess: Numbers[], gap: Numbers): Promise<Marks | undefined> {
  const sizes = excess.map(lengthOf)
  const lengths = lengthsFor(sizes)
  if (lengths.length === 0) return undefined
  const all = concat(excess)
  const bits = widthFor(Math.max(...sizes))
  const total = lengthOf(all)
  const marks = toFlags(await lessThan(mpc, all, repeat(gap, total)), total)
  const [ones] = await mpc.select(marks, [filled(mpc, 1, bits, total)])
  const counts = concat(cutInto(ones, sizes).map((own) => sumOf(own)))

  const [most] = (await minimaOf(mpc, [negated(counts)])).map(negated)
  const offered = mpc.constant(numbers(Int32Array.from(lengths), bits))
  const tooShort = await lessThan(mpc, offered, repeat(most, lengths.length))
  // OPEN, to the holders: which of these lengths are too short, and so the first that is not.
  const first = (await mpc.open(toFlags(tooShort, lengths.length))).indexOf(0)
  if (first < 0) return undefined
  return { length: lengths[first], flags: cutInto(marks, sizes), ones: cutInto(ones, sizes) }
}
