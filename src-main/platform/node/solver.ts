/** Node has the solver at hand. A page fetches it when it is first needed. */
import * as solver from '../../compute/run.ts'

export const loadSolver = async (): Promise<typeof solver> => solver
