/**
 * Step 5: everyone learns whether an assignment was found, and each value goes to its audience alone.
 * The same messages are sent whatever the result. Without one, the values are all zero.
 */
import { NEVER, type Costs, type Problem } from '../../../shared/problem.ts'
import type { Channel } from '../channel.ts'
import { Link } from '../mpc/link.ts'
import { labels, plus, valuesOf, type Vector } from '../mpc/vector.ts'
import type { Outcome } from '../solver.ts'
import type { Ending } from './search.ts'
import { valueBits, type Tree } from './tree.ts'

/** From one holder to one party: the public "proven", then summands of "found" and of the party's values. */
type Delivery = Vector[]

const variablesOf = ({ variables }: Problem, party: number): number[] =>
  [...variables.keys()].filter((variable) => variables[variable].audience.includes(party))

const flag = (value: boolean): Vector => labels(Int32Array.of(Number(value)), 1)

/** A holder's part. It sends every other party its delivery, and returns its own. */
export async function deliver(
  channel: Channel,
  problem: Problem,
  tree: Tree,
  { best, proven }: Ending,
): Promise<Delivery> {
  const found = tree.mpc.summand(best.found)
  const values = tree.sizes.map((_, variable) => tree.mpc.summand(tree.valueOf(best.path, variable)))
  // OPEN, to one party: whether there is a result, and the values in whose audience it is.
  const deliveryTo = (party: number): Delivery => [
    flag(proven),
    found,
    ...variablesOf(problem, party).map((variable) => values[variable]),
  ]
  for (let party = 0; party < channel.parties; party++)
    if (party !== channel.self) await new Link(channel, party).send(deliveryTo(party))
  return deliveryTo(channel.self)
}

/** Every party's part: adds up the holders' deliveries, of which a holder has one already. */
export async function receiveResult(
  channel: Channel,
  problem: Problem,
  own: Costs,
  ownDelivery?: Delivery,
): Promise<Pick<Outcome, 'values' | 'proven'>> {
  const variables = variablesOf(problem, channel.self)
  const widths = [1, 1, ...variables.map((variable) => valueBits(problem.variables[variable].size))]
  const shapes = widths.map((bits) => labels(new Int32Array(1), bits))
  const deliveries = ownDelivery ? [ownDelivery] : []
  for (const holder of problem.holders) {
    if (holder === channel.self) continue
    const link = new Link(channel, holder)
    const delivery = await link.receive(shapes)
    deliveries.push(delivery)
    if (delivery[0].words[0] !== deliveries[0][0].words[0])
      throw link.fault('disagrees on how the search ended')
  }
  const proven = deliveries[0][0].words[0] === 1
  const sums = deliveries.reduce((total, delivery) => total.map((vector, i) => plus(vector, delivery[i])))
  const [, found, ...learnt] = sums.map((sum) => valuesOf(sum)[0])
  if (found === 0) return { proven }

  const values = problem.variables.map(
    (_, variable): number | undefined => learnt[variables.indexOf(variable)],
  )
  if (!isAllowed(problem, own, values))
    throw new Error('The result breaks a hard constraint, so a participant did not follow the protocol')
  return { values, proven }
}

/** As far as this party can see. */
function isAllowed({ variables, rules }: Problem, own: Costs, values: (number | undefined)[]): boolean {
  const fits = (value: number | undefined, variable: number): boolean =>
    value === undefined || (value < variables[variable].size && own.unary[variable]?.[value] !== NEVER)
  return (
    values.every(fits) &&
    [...rules, ...own.pairs].every(({ first, second, costs }) => {
      const [row, column] = [values[first], values[second]]
      return (
        row === undefined || column === undefined || costs[row * variables[second].size + column] !== NEVER
      )
    })
  )
}
