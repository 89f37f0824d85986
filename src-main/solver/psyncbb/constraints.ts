/**
 * What one agent knows of the costs: its own unary table, and C_ik toward earlier agents.
 *
 * A_k can only apply a table once the other value is in its CPA. So a table toward a variable whose
 * audience is wholly later goes, in the clear, to the first of that audience. All others stay where they are.
 */
import { NEVER, type Costs, type PairTable, type Problem } from '../../../shared/answers/problem.ts'
import type { Agent } from './agents.ts'
import { addTables } from './tables.ts'
import { MSG, type Wire } from './wire.ts'

export interface Choice {
  value: number
  /** x_k: what this value adds to the CPA's cost. */
  x: number
}

/** The values of D_k that a CPA allows, in the domain's order. */
export type Choices = (cpa: number[]) => Choice[]

/** Hands over and collects tables, before the search. */
export async function shareConstraints(
  wire: Wire,
  problem: Problem,
  agents: Agent[],
  own: Costs,
): Promise<Choices> {
  const k = wire.self
  const { variable, size, leader } = agents[k - 1]
  if (variable === undefined) return () => [{ value: 0, x: 0 }]

  const leaderOf = (other: number): number => problem.variables[other].audience[0] + 1
  const between = (tables: PairTable[], other: number): Uint32Array | undefined =>
    tables.find(
      ({ first, second }) => first === Math.min(variable, other) && second === Math.max(variable, other),
    )?.costs

  // By the other variable. Equality is public, so only the leader need apply the public rules.
  const kept = new Map<number, Uint32Array>()
  const keep = (other: number, table: Uint32Array | undefined): void => {
    if (table?.length) kept.set(other, addTables(table, kept.get(other)))
  }
  for (let other = 0; other < problem.variables.length; other++) {
    if (other === variable) continue
    const table = between(own.pairs, other)
    if (leaderOf(other) > k)
      await wire.sendWords(leaderOf(other), MSG.TABLE, k, table?.some(Boolean) ? table : [])
    else keep(other, table)
    if (leader === k && leaderOf(other) < k) keep(other, between(problem.rules, other))
  }
  for (let i = 1; leader === k && i < k; i++) {
    const earlier = agents[i - 1]
    if (earlier.variable !== undefined)
      keep(
        earlier.variable,
        Uint32Array.from(await wire.receiveWords(i, MSG.TABLE, i, [0, earlier.size * size])),
      )
  }

  const unary = own.unary[variable]
  const constraints = [...kept].map(([other, table]) => {
    const [mine, theirs] = variable < other ? [problem.variables[other].size, 1] : [1, size]
    return { table, at: leaderOf(other) - 1, mine, theirs }
  })
  return (cpa) => {
    const choices: Choice[] = []
    const [lowest, highest] = leader === k ? [0, size - 1] : [cpa[leader - 1], cpa[leader - 1]]
    for (let value = lowest; value <= highest; value++) {
      let x = unary?.[value] ?? 0
      for (const { table, at, mine, theirs } of constraints) x += table[value * mine + cpa[at] * theirs]
      // Hard constraints filter values. As large costs they would raise C, and Protocol 5's work with it.
      if (x < NEVER) choices.push({ value, x })
    }
    return choices
  }
}
