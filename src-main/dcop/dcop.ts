import type { Costs, Problem } from '../../shared/problem.ts'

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
