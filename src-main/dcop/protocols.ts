import { LOWEST_K0, pex, psyncbbFrom, syncbb } from '../solver/psyncbb/index.ts'
import { sealed } from '../solver/sealed/index.ts'
import type { Solver } from '../solver/solver.ts'

export const PROTOCOLS = ['sealed', 'psyncbb', 'pex', 'syncbb'] as const

export type Protocol = (typeof PROTOCOLS)[number]

export function solverFor(protocol: Protocol, k0 = LOWEST_K0): Solver {
  return { sealed, psyncbb: psyncbbFrom(k0), pex, syncbb }[protocol]
}
