/** Most guests hold nothing, and never fetch the solver. */
export const loadSolver = (): Promise<typeof import('../../compute/run.ts')> => import('../../compute/run.ts')
