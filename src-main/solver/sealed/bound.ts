/** A lower bound on every assignment's cost, and what each value adds to it. Nothing is opened. */
import type { Mpc } from '../mpc/mpc.ts'
import { add, repeat, subtract, type Numbers } from '../mpc/secret.ts'
import { minimaOf, type Instance } from './instance.ts'

/** No slot is used twice, so charging each variable for its slot and refunding all prices raises no cost. */
export interface Prices {
  /** By variable: the price of each value's slot. None is below zero. */
  byValue: Numbers[]
  /** Of all slots. */
  total: Numbers
}

/** An assignment costs `least`, its values' `excess`, its pairs, and the prices of the slots that it leaves. */
export interface Bound {
  least: Numbers
  excess: Numbers[]
  prices?: Prices
}

export async function boundOf(mpc: Mpc, { sizes, unary }: Instance, prices?: Prices): Promise<Bound> {
  const charged = prices ? unary.map((costs, variable) => add(costs, prices.byValue[variable])) : unary
  const minima = await minimaOf(mpc, charged)
  const sum = minima.reduce(add)
  return {
    least: prices ? subtract(sum, prices.total) : sum,
    excess: charged.map((costs, variable) => subtract(costs, repeat(minima[variable], sizes[variable]))),
    prices,
  }
}
