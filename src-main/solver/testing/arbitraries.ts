/** Small random problems of every shape that shared/answers/problem.ts allows. */
import fc from 'fast-check'
import { NEVER, type Costs, type Variable } from '../../../shared/answers/problem.ts'
import type { Case } from './exhaustive.ts'

export interface Shape {
  minParties?: number
  maxParties?: number
  minVariables?: number
  maxVariables?: number
  maxSize?: number
  /** Nobody is in two audiences. */
  disjoint?: boolean
  /** How many holders, where there are parties enough. By default two or three. */
  holders?: number
}

const range = (length: number) => Array.from({ length }, (_, at) => at)
const rising = (a: number, b: number) => a - b
const all = <T>(parts: fc.Arbitrary<T>[]) => fc.tuple(...parts) as fc.Arbitrary<T[]>
const perhaps = <T>(some: fc.Arbitrary<T>, percent: number) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: 100 - percent }, { arbitrary: some, weight: percent })

function table(length: number, highest: number, neverPercent: number) {
  const cell = fc.oneof(
    { arbitrary: fc.nat(highest), weight: 100 - neverPercent },
    { arbitrary: fc.constant(NEVER), weight: neverPercent },
  )
  return fc.array(cell, { minLength: length, maxLength: length }).map((cells) => Uint32Array.from(cells))
}

function audiences(parties: number, count: number, disjoint: boolean): fc.Arbitrary<number[][]> {
  if (!disjoint) return all(range(count).map(() => fc.subarray(range(parties), { minLength: 1 })))
  // Each variable gets one party, and each of the others joins any variable or none.
  const order = fc.shuffledSubarray(range(parties), { minLength: parties })
  return fc
    .tuple(order, all(range(parties).map(() => fc.nat(count))))
    .map(([order, joins]) =>
      range(count).map((at) => order.filter((_, i) => (i < count ? i : joins[i]) === at).sort(rising)),
    )
}

function pairTables(variables: Variable[], cells: (length: number) => fc.Arbitrary<Uint32Array | undefined>) {
  const pairs = variables.flatMap((_, second) => range(second).map((first) => ({ first, second })))
  return all(pairs.map(({ first, second }) => cells(variables[first].size * variables[second].size))).map(
    (tables) => pairs.flatMap((pair, at) => (tables[at] ? [{ ...pair, costs: tables[at] }] : [])),
  )
}

function ownCosts(party: number, variables: Variable[], highest: number, never: number): fc.Arbitrary<Costs> {
  const attends = (at: number) => variables[at].audience.includes(party)
  return fc.record(
    {
      unary: all(variables.map(({ size }, at) => perhaps(table(size, highest, never), attends(at) ? 75 : 0))),
      pairs: pairTables(variables, (length) => perhaps(table(length, highest, never), 50)).map((pairs) =>
        pairs.filter(({ first, second }) => attends(first) || attends(second)),
      ),
    },
    { noNullPrototype: true },
  )
}

/** As low as can be read from the tables, so that sums come close to it. */
function tightBound(costs: Costs[]): number {
  return costs
    .flatMap(({ unary, pairs }) => [...unary, ...pairs.map((pair) => pair.costs)])
    .reduce((sum, cells) => sum + (cells?.reduce((a, b) => (b === NEVER ? a : Math.max(a, b)), 0) ?? 0), 0)
}

/** Low highest costs make ties, and many NEVERs make problems with no solution. */
export function cases(shape: Shape = {}): fc.Arbitrary<Case> {
  const { minParties = 2, maxParties = 6, minVariables = 1, maxVariables = 4, maxSize = 4 } = shape
  const { disjoint = false } = shape
  const outline = fc.record({
    parties: fc.integer({ min: minParties, max: maxParties }),
    count: fc.integer({ min: minVariables, max: maxVariables }),
    highest: fc.constantFrom(10, 10, 3, 1, 0),
    never: fc.constantFrom(0, 3, 10, 30),
    holders: shape.holders ? fc.constant(shape.holders) : fc.constantFrom(2, 3),
  })
  const size = fc.oneof(fc.integer({ min: 1, max: maxSize }), fc.constant(maxSize))
  return fc.noBias(
    outline.chain(({ parties, count, highest, never, holders }) =>
      audiences(parties, disjoint ? Math.min(count, parties) : count, disjoint)
        .chain((each) => all(each.map((audience) => size.map((size) => ({ size, audience })))))
        .chain((variables) =>
          fc
            .tuple(
              pairTables(variables, (length) => perhaps(table(length, 0, 30), 30)),
              all(range(parties).map((party) => ownCosts(party, variables, highest, never))),
              fc.shuffledSubarray(range(parties), { minLength: parties }),
            )
            .map(([rules, costs, order]) => ({
              problem: {
                parties,
                variables,
                rules,
                bound: tightBound(costs),
                holders: order.slice(0, holders).sort(rising),
              },
              costs,
            })),
        ),
    ),
  )
}
