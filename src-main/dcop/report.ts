import type { Problem } from '../../shared/answers/problem.ts'
import type { Traffic } from '../solver/mailbox.ts'
import type { Outcome } from '../solver/solver.ts'

/** How one party's run ended. */
export interface Part {
  outcome: Outcome
  traffic: Traffic
}

export interface Stats extends Traffic {
  /** From everyone being connected to the last result. */
  solveMs: number
  comparisons: number
}

export interface Report {
  /** By variable. Absent when no assignment was found. */
  values?: number[]
  proven: boolean
  /** Of all parties together. */
  stats: Stats
}

export function combine(problem: Problem, parts: Part[], solveMs: number): Report {
  const sum = (count: (part: Part) => number): number => parts.reduce((total, part) => total + count(part), 0)
  const stats = {
    solveMs: Math.round(solveMs * 10) / 10,
    rounds: Math.max(...parts.map(({ traffic }) => traffic.rounds)),
    messages: sum(({ traffic }) => traffic.messages),
    bytes: sum(({ traffic }) => traffic.bytes),
    comparisons: sum(({ outcome }) => outcome.comparisons),
  }
  const proven = parts.every(({ outcome }) => outcome.proven)
  if (parts.every(({ outcome }) => !outcome.values)) return { proven, stats }
  const values = problem.variables.map(({ audience }, variable) => {
    const [value, ...others] = audience.map((party) => parts[party].outcome.values?.[variable])
    if (value === undefined || others.some((other) => other !== value))
      throw new Error(`The agents disagree on variable ${variable + 1}`)
    return value
  })
  return { values, proven, stats }
}
