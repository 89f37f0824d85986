/** What every method of a run is given, and what it leaves with the holders. */
import type { Problem } from '../../../shared/answers/problem.ts'
import type { Mpc } from '../mpc/mpc.ts'
import type { Labels } from '../mpc/secret.ts'
import type { Control } from './control.ts'
import type { Summands } from './tables.ts'

export interface Run {
  mpc: Mpc
  problem: Problem
  summands: Summands
  control: Control
}

/** All secret. With neither `allowed` nor `nearest` set, every value is zero and nothing suits. */
export interface Choice {
  /** The values are an allowed assignment. */
  allowed: Labels
  /** The values are only the nearest. */
  nearest: Labels
  values: Labels[]
  /** By variable: it meets no never. */
  suits: Labels[]
  /** No assignment is better. If none was found, there is none. */
  proven: Labels
}
