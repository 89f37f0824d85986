import { memoryChannels, playAll } from '../../memory.ts'
import type { SolveOptions } from '../../solver.ts'
import type { Case } from '../../testing/exhaustive.ts'
import { sealed } from '../index.ts'

export const solve = (
  { problem, costs }: Case,
  options: (party: number) => SolveOptions = () => ({}),
  channels = memoryChannels(problem.parties),
) => playAll(channels, (channel) => sealed(channel, problem, costs[channel.self], options(channel.self)))
