import fc from 'fast-check'
import { expect, test } from 'vitest'
import { NEVER } from '../../../shared/answers/problem.ts'
import { cases } from './arbitraries.ts'
import { assignments, costOf, exhaustive } from './exhaustive.ts'

test('exhaustive search solves a problem small enough to check by eye', () => {
  const variables = [0, 1].map((party) => ({ size: 2, audience: [party] }))
  const pair = (...cells) => ({ first: 0, second: 1, costs: Uint32Array.from(cells) })
  const given = {
    problem: { parties: 2, variables, rules: [pair(NEVER, 0, 0, 0)], bound: 20, holders: [0, 1] },
    costs: [
      { unary: [Uint32Array.of(0, 4)], pairs: [pair(0, 7, 1, 0)] },
      { unary: [undefined, Uint32Array.of(1, 0)], pairs: [pair(0, 0, 0, NEVER)] },
    ],
  }
  const totals = [...assignments(given.problem)].map((values) => costOf(given, values))
  expect(totals).toEqual([Infinity, 7, 6, Infinity])
  expect(exhaustive(given)).toEqual({ cost: 6, values: [1, 0] })
})

test.each([true, false])('random cases have ties, no solution and one optimum (disjoint: %s)', (disjoint) => {
  const optima = fc.sample(cases({ disjoint }), 100).map((given) => {
    const cost = exhaustive(given)?.cost
    return Math.min(2, [...assignments(given.problem)].filter((each) => costOf(given, each) === cost).length)
  })
  for (const kind of [0, 1, 2]) expect(optima.filter((count) => count === kind).length).toBeGreaterThan(5)
})
