/** The judge of every solver: it sees all tables at once and tries every assignment. */
import { NEVER, type Costs, type Problem } from '../../../shared/answers/problem.ts'

export interface Case {
  problem: Problem
  /** By party. */
  costs: Costs[]
}

/** Infinity where a rule or anyone's NEVER rules the assignment out. */
export function costOf({ problem, costs }: Case, values: number[]): number {
  const { variables, rules } = problem
  if (
    !variables.every(({ size }, at) => Number.isInteger(values[at]) && values[at] >= 0 && values[at] < size)
  )
    throw new RangeError(`Not an assignment: ${JSON.stringify(values)}`)
  const cells = [
    ...costs.flatMap(({ unary }) => variables.map((_, at) => unary[at]?.[values[at]] ?? 0)),
    ...[...rules, ...costs.flatMap(({ pairs }) => pairs)].map(
      ({ first, second, costs }) => costs[values[first] * variables[second].size + values[second]],
    ),
  ]
  return cells.includes(NEVER) ? Infinity : cells.reduce((sum, cell) => sum + cell, 0)
}

/** Every assignment, in dictionary order. */
export function* assignments({ variables }: Problem, start: number[] = []): Generator<number[]> {
  if (start.length === variables.length) return yield start
  for (let value = 0; value < variables[start.length].size; value++)
    yield* assignments({ variables } as Problem, [...start, value])
}

/** The first cheapest assignment in dictionary order, or undefined if all are ruled out. */
export function exhaustive(given: Case): { cost: number; values: number[] } | undefined {
  let best
  for (const values of assignments(given.problem)) {
    const cost = costOf(given, values)
    if (cost < (best?.cost ?? Infinity)) best = { cost, values }
  }
  return best
}
