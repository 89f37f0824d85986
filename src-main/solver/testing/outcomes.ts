import { expect } from 'vitest'
import type { Outcome } from '../solver.ts'
import { costOf, exhaustive, type Case } from './exhaustive.ts'

/** What the parties were told, put together. Each must know its own variables, no others, and all agree. */
export function agreedValues({ problem }: Case, outcomes: Outcome[]): number[] | undefined {
  expect(outcomes.map(({ proven }) => proven)).toEqual(outcomes.map(() => outcomes[0].proven))
  if (outcomes.every(({ values }) => !values)) return undefined
  const agreed = problem.variables.map(({ audience }, at) => outcomes[audience[0]].values?.[at])
  outcomes.forEach(({ values }, party) =>
    expect(values && problem.variables.map((_, at) => values[at])).toEqual(
      problem.variables.map(({ audience }, at) => (audience.includes(party) ? agreed[at] : undefined)),
    ),
  )
  return agreed as number[]
}

export function expectOptimal(given: Case, outcomes: Outcome[]) {
  const values = agreedValues(given, outcomes)
  expect(outcomes[0].proven).toBe(true)
  expect(values && costOf(given, values)).toBe(exhaustive(given)?.cost)
}
