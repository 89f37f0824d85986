import { memoryChannels, playAll } from '../solver/memory.ts'
import type { SolveOptions } from '../solver/solver.ts'
import type { Dcop } from './dcop.ts'
import { solverFor, type Protocol } from './protocols.ts'
import { combine, type Report } from './report.ts'

export interface RunOptions extends SolveOptions {
  /** The first agent who prunes under psyncbb. */
  k0?: number
}

/** All agents in this process, each with its own costs and its own channel. Progress comes from every one. */
export async function solveInMemory(
  protocol: Protocol,
  { problem, costs }: Dcop,
  options?: RunOptions,
): Promise<Report> {
  const start = performance.now()
  const parts = await playAll(memoryChannels(problem.parties), async (channel) => ({
    outcome: await solverFor(protocol, options?.k0)(channel, problem, costs[channel.self], options),
    traffic: channel.traffic,
  }))
  return combine(problem, parts, performance.now() - start)
}
