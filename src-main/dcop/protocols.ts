import { pex, psyncbb, syncbb } from '../solver/psyncbb/index.ts'
import type { Solver } from '../solver/solver.ts'

export const SOLVERS = { psyncbb, pex, syncbb } satisfies Record<string, Solver>

export type Protocol = keyof typeof SOLVERS

export const PROTOCOLS = Object.keys(SOLVERS) as Protocol[]
