import { randomProblem } from '../../../dcop/random.ts'
import { memoryChannels, playAll } from '../../memory.ts'
import type { SolveOptions, Solver } from '../../solver.ts'
import type { Case } from '../../testing/exhaustive.ts'

export const times = (quick: number) => (process.env.TACIT_FULL ? 20 * quick : quick)

/** One variable an agent and a table for every pair, held by the later of the two. */
export const slotEach = (agents: number, values: number, seed = 1): Case =>
  randomProblem({ agents, values, highest: 10, density: 1, seed })

export function solve(
  solver: Solver,
  { problem, costs }: Case,
  channels = memoryChannels(problem.parties),
  options: (self: number) => SolveOptions = () => ({}),
) {
  return playAll(channels, (channel) => solver(channel, problem, costs[channel.self], options(channel.self)))
}
