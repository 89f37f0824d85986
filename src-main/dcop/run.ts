import { memoryChannels, playAll } from '../solver/memory.ts'
import type { SolveOptions } from '../solver/solver.ts'
import type { Dcop } from './dcop.ts'
import { SOLVERS, type Protocol } from './protocols.ts'
import { combine, type Report } from './report.ts'

/** All agents in this process, each with its own costs and its own channel. Progress comes from every one. */
export async function solveInMemory(
  protocol: Protocol,
  { problem, costs }: Dcop,
  options?: SolveOptions,
): Promise<Report> {
  const start = performance.now()
  const parts = await playAll(memoryChannels(problem.parties), async (channel) => ({
    outcome: await SOLVERS[protocol](channel, problem, costs[channel.self], options),
    traffic: channel.traffic,
  }))
  return combine(problem, parts, performance.now() - start)
}
