/** Each variable keeps its few cheapest values. The least cost among the rest is kept too, to bound what was lost. */
import { argmin } from '../../mpc/argmin.ts'
import { lessThan } from '../../mpc/compare.ts'
import { keepLeast } from '../../mpc/least.ts'
import type { Mpc } from '../../mpc/mpc.ts'
import { add, concat, gather, lengthOf, linear, slice, subtract, toFlags } from '../../mpc/secret.ts'
import type { Numbers } from '../../mpc/secret.ts'
import { numbers } from '../../mpc/vector.ts'
import { widened } from '../../mpc/widen.ts'
import { joinWords, range } from '../../mpc/words.ts'
import type { Control } from '../control.ts'
import { widthFor } from '../layout.ts'
import { cutInto, filled } from '../local.ts'
import { restrict, type Restricted } from '../restrict.ts'
import type { Costs } from './costs.ts'

export const SHORTLIST = 16
/** A variable is short of cheap values if the one in this position costs much more than its cheapest. */
const TELLING_PLACE = 3

/** All but `instance` and `names` have one element for each variable. */
export interface Shortlists extends Restricted {
  cheapest: Numbers
  /** The cost of the cheapest value that is not on the list. */
  leftOut: Numbers
  /** Larger for a variable that has fewer cheap values. */
  scarcity: Numbers
}

/** Nothing after a stop. */
export async function shortlistsOf(
  mpc: Mpc,
  costs: Costs,
  stopped: Control['stopped'],
): Promise<Shortlists | undefined> {
  const { sizes, never, bits } = costs
  // All lists get the same length, with at least one value to leave out.
  const size = Math.max(SHORTLIST + 1, ...sizes)
  const filler = 2 * costs.clash
  const padded = (cost: number): Numbers =>
    concat(costs.unary.flatMap((own) => [own, filled(mpc, cost, bits, size - lengthOf(own))]))
  const keys = await keysOf(mpc, padded(filler), size, filler)

  const { kept, lost } = await keepLeast(mpc, [keys, padded(never)], { size, count: SHORTLIST })
  const [firstLost, leftOut] = await leastOfEach(mpc, lost, sizes.length)
  const atPosition = (column: Numbers, position: number): Numbers =>
    gather(
      column,
      range(sizes.length).map((variable) => variable * SHORTLIST + position),
    )

  // Every value that ranks before the first that was lost was kept, so they fit on the list.
  const real = joinWords(sizes.map((own, variable) => range(own).map((value) => variable * size + value)))
  const limits = gather(
    firstLost,
    real.map((at) => Math.floor(at / size)),
  )
  const flags = toFlags(await lessThan(mpc, gather(keys, real), limits), real.length)
  const [ones] = await mpc.select(flags, [filled(mpc, 1, widthFor(SHORTLIST), real.length)])
  const marks = { length: SHORTLIST, flags: cutInto(flags, sizes), ones: cutInto(ones, sizes) }
  const restricted = await restrict(mpc, costs, marks, stopped)
  return (
    restricted && {
      ...restricted,
      cheapest: atPosition(kept[1], 0),
      leftOut,
      scarcity: subtract(atPosition(kept[0], TELLING_PLACE), atPosition(kept[0], 0)),
    }
  )
}

/** Numbers that rank a list's values by cost, and the earlier of equals first. No two in a list are equal. */
async function keysOf(mpc: Mpc, costs: Numbers, size: number, dearest: number): Promise<Numbers> {
  const bits = widthFor((dearest + 1) * size)
  const positions = range(lengthOf(costs)).map((at) => at % size)
  const scaled = linear(await widened(mpc, costs, bits), (words) =>
    words.map((word) => Math.imul(word, size)),
  )
  return add(scaled, mpc.constant(numbers(positions, bits)))
}

/** For each list, the least of all that any round of heats lost. */
function leastOfEach(mpc: Mpc, lost: [Numbers, Numbers][], lists: number): Promise<[Numbers, Numbers]> {
  const byList = (column: number): Numbers =>
    concat(
      Array.from(range(lists)).flatMap((list) =>
        lost.map((round) => {
          const heats = lengthOf(round[column]) / lists
          return slice(round[column], list * heats, (list + 1) * heats)
        }),
      ),
    )
  const keys = byList(0)
  return argmin(mpc, [keys, byList(1)], lengthOf(keys) / lists)
}
