import fc from 'fast-check'
import { expect, test } from 'vitest'
import { chooseHolders } from '../privacy/holders.ts'
import { NEVER } from './problem.ts'
import { canBeMet } from '../plan/rules.ts'
import { costsOf, problemOf } from './tables.ts'
import { allSchedules, lowestCost, scheduleCost } from '../testing/oracle.ts'
import { answeredPlans, plans } from '../testing/plans.ts'

test('the tables give every schedule the cost that the manual says, within the public bound', () => {
  let feasible = 0
  fc.assert(
    fc.property(answeredPlans, ({ plan, answers }) => {
      const problem = problemOf(plan)
      const costs = plan.participants.map(({ id }, party) => costsOf(plan, id, answers[party]))
      for (const starts of allSchedules(plan)) {
        const values = starts.map((start, m) => plan.meetings[m].starts.indexOf(start))
        const cells = [
          ...costs.flatMap(({ unary }) => unary.map((table, m) => table?.[values[m]] ?? 0)),
          ...[...problem.rules, ...costs.flatMap(({ pairs }) => pairs)].map(
            ({ first, second, costs }) =>
              costs[values[first] * problem.variables[second].size + values[second]],
          ),
        ]
        const soft = cells.filter((cell) => cell !== NEVER).reduce((a, b) => a + b, 0)
        expect(cells.includes(NEVER) ? Infinity : soft).toBe(scheduleCost(plan, answers, starts))
        expect(soft).toBeLessThanOrEqual(problem.bound)
        if (!cells.includes(NEVER)) feasible++
      }
    }),
    { numRuns: 300 },
  )
  expect(feasible).toBeGreaterThan(500)
})

test('the rules forbid any two meetings to take the same slot', () => {
  let shared = 0
  fc.assert(
    fc.property(plans, (plan) => {
      const { slots, rules, variables } = problemOf(plan)
      if (!slots) return
      expect(rules.length).toBe((variables.length * (variables.length - 1)) / 2)
      for (const { first, second, costs } of rules) {
        const together = slots[first].flatMap((a) => slots[second].map((b) => a === b))
        expect(costs.every((cost, cell) => cost === NEVER || !together[cell])).toBe(true)
        shared += together.filter(Boolean).length
      }
    }),
    { numRuns: 500, seed: 1 },
  )
  expect(shared).toBeGreaterThan(100)
})

test('the rules can be met exactly when exhaustive search finds a schedule', () => {
  const seen = new Set()
  fc.assert(
    fc.property(plans, (plan) => {
      const easy = { zone: 'UTC', pairs: [], starts: plan.meetings.map(({ starts }) => starts.map(() => 0)) }
      const possible =
        lowestCost(
          plan,
          plan.participants.map(() => easy),
        ) < Infinity
      seen.add(possible)
      expect(canBeMet(plan)).toBe(possible)
    }),
    { numRuns: 500 },
  )
  expect(seen.size).toBe(2)
})

test.each([
  [
    ['A', 'A', 'B', 'B', 'C', 'D'],
    [0, 2, 4],
  ],
  [
    ['Acme Ltd', 'ACME  ltd', 'B'],
    [0, 2],
  ],
  [
    ['A', 'A', 'A', 'A'],
    [0, 1, 2],
  ],
  [
    ['A', 'A'],
    [0, 1],
  ],
])('the holders among %j are %j', (organizations, holders) => {
  expect(
    chooseHolders(
      organizations.map((organization, k) => ({ id: `${k}`, name: `${k}`, organization })),
      3,
    ),
  ).toEqual(holders)
})
