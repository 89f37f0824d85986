import { memoryChannels, playAll } from '../../memory.ts'
import type { Edit, Mutant } from '../../mpc/testing/mutants.ts'
import type { Setup } from '../../mpc/testing/views.ts'
import type { SolveOptions } from '../../solver.ts'
import type { Case } from '../../testing/exhaustive.ts'
import { sealed } from '../index.ts'

export const solve = (
  { problem, costs }: Case,
  options: (party: number) => SolveOptions = () => ({}),
  channels = memoryChannels(problem.parties),
) => playAll(channels, (channel) => sealed(channel, problem, costs[channel.self], options(channel.self)))

/** The same for `record`, on a build of the solver. */
export const setupOf = (code: Mutant, { problem, costs }: Case): Setup => ({
  code,
  parties: problem.parties,
  role: (solver, channel) => solver.sealed(channel, problem, costs[channel.self]),
})

/** Small problems would all be enumerated. */
export const SEARCH: Edit = ['../../shared/privacy/openings.ts', '<= MOST_COMPARED', '=== 0']
/** Hands each holder's back end to its `tap` hook. */
export const TAP_MPC: Edit = ['sealed/optimize.ts', '  const isSmall =', 'tap(run.mpc); const isSmall =']
/** Makes a build export another module too, given by its path from sealed/. */
export const exporting = (path: string): Edit => [
  'sealed/index.ts',
  'export const sealed',
  `export * from '${path}'; export const sealed`,
]
