import type { Costs, Problem } from '../../shared/answers/problem.ts'

/** A whole problem in one place. Only whoever sets up an experiment has this; an agent gets its own part. */
export interface Dcop {
  problem: Problem
  /** By party. */
  costs: Costs[]
}

/** Each party counts as its own organization, so the first three compute under `sealed`. */
export function firstHolders(parties: number): number[] {
  return [0, 1, 2].slice(0, parties)
}

/** The sum of everyone's costs for a full assignment that nobody rules out. */
export function totalCost({ problem, costs }: Dcop, values: number[]): number {
  let total = 0
  for (const { unary, pairs } of costs) {
    unary.forEach((table, variable) => (total += table?.[values[variable]] ?? 0))
    for (const { first, second, costs: table } of pairs)
      total += table[values[first] * problem.variables[second].size + values[second]]
  }
  return total
}
