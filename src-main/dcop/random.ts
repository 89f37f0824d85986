/** The random problems of the paper's section 5.2. */
import { createHash } from 'node:crypto'
import type { Costs } from '../../shared/answers/problem.ts'
import { firstHolders, type Dcop } from './dcop.ts'

export interface RandomShape {
  agents: number
  values: number
  /** The paper's c: each cost is uniform from 0 to this. */
  highest: number
  /** The paper's p1: the chance that two agents are constrained. */
  density: number
  seed: number
}

/** Repeatable draws from 0 up to 1. They make problems, never secrets. */
export function seededDraws(seed: string): () => number {
  let count = 0
  return () => createHash('sha256').update(`${seed}:${count++}`).digest().readUInt32BE() / 2 ** 32
}

/** Each agent has one variable, and holds its constraints with earlier agents. */
export function randomProblem({ agents, values, highest, density, seed }: RandomShape): Dcop {
  const draw = seededDraws([agents, values, highest, density, seed].join())
  const costs = Array.from({ length: agents }, (_, second): Costs => {
    const earlier = Array.from({ length: second }, (_, first) => first).filter(() => draw() < density)
    const table = (): Uint32Array =>
      new Uint32Array(values * values).map(() => Math.floor(draw() * (highest + 1)))
    return { unary: [], pairs: earlier.map((first) => ({ first, second, costs: table() })) }
  })
  const problem = {
    parties: agents,
    variables: costs.map((_, party) => ({ size: values, audience: [party] })),
    rules: [],
    // The paper's C. Which pairs are constrained is private, so it counts them all.
    bound: ((agents * (agents - 1)) / 2) * highest,
    holders: firstHolders(agents),
  }
  return { problem, costs }
}
