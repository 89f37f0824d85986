/** What each variable would cost in each slot, which is what a matching starts from. Nothing is opened. */
import { valueBits } from '../../../shared/privacy/openings.ts'
import { argmin } from '../mpc/argmin.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { concat, gather, type Labels, type Numbers } from '../mpc/secret.ts'
import { labels } from '../mpc/vector.ts'
import { range } from '../mpc/words.ts'
import type { Instance } from './instance.ts'
import { filled } from './local.ts'

/** Past this many seats in all, finding each slot's cheapest value is not worth a matching. */
export const MOST_OPTIONS = 65_536

/** Public: for each variable and then each slot, the variable's values in that slot. */
export type Options = number[][]

export function optionsIn(slots: number[][], count: number): Options {
  return slots.flatMap((own) => {
    const options = Array.from(range(count), (): number[] => [])
    own.forEach((slot, value) => options[slot].push(value))
    return options
  })
}

/** Every slot gets as many seats as the fullest needs, and one more for `never`. */
export const seatsFor = (options: Options): number =>
  1 + options.reduce((most, { length }) => Math.max(most, length), 0)

/** In the order of `options`: the cheapest value, and its cost, which is at most `never`. */
export async function slotCosts(
  mpc: Mpc,
  { sizes, unary, never, bits }: Omit<Instance, 'pair'>,
  options: Options,
): Promise<{ costs: Numbers; cheapest: Labels }> {
  const count = options.length / sizes.length
  const seats = seatsFor(options)
  const pool = concat([filled(mpc, never, bits), ...unary])
  const picks = new Int32Array(options.length * seats)
  const names = new Int32Array(options.length * seats)
  options.forEach((values, at) => {
    const first = sizes.slice(0, Math.floor(at / count)).reduce((sum, size) => sum + size, 1)
    picks.set(
      values.map((value) => first + value),
      at * seats,
    )
    names.set(values, at * seats)
  })
  const named = mpc.constant(labels(names, valueBits(Math.max(...sizes))))
  const [costs, cheapest] = await argmin(mpc, [gather(pool, picks), named], seats)
  return { costs, cheapest }
}
