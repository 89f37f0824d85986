/** P-SyncBB as published (Grinshpoun and Tassa, AAMAS 2014), and the paper's two baselines. */
import { InputError } from '../../../shared/errors.ts'
import type { Solver } from '../solver.ts'
import { PSyncBB } from './algorithm1.ts'
import { SyncBB } from './syncbb.ts'

/** The earliest agent who may prune: at k = 3, Protocol 3 would hand A_2's cost to A_1. */
export const LOWEST_K0 = 4
/** Protocol 5 sends 2C + 2 hashes in one message. */
export const HIGHEST_C = 100_000

/** P-SyncBB with pruning from A_k0 on. A higher k0 reveals less about partial costs, and prunes less. */
export function psyncbbFrom(k0: number): Solver {
  if (!(k0 >= LOWEST_K0)) throw new InputError(`k0: pruning cannot start before agent ${LOWEST_K0}`)
  return async (channel, problem, own, options) => {
    if (k0 < problem.parties && problem.bound > HIGHEST_C)
      throw new InputError(
        `costs: they can add up to ${problem.bound}, past P-SyncBB's limit of ${HIGHEST_C}. Use sealed`,
      )
    return new PSyncBB(k0, channel, problem, options).run(own)
  }
}

export const psyncbb: Solver = psyncbbFrom(LOWEST_K0)

/** P-Ex is P-SyncBB with nobody pruning. */
export const pex: Solver = psyncbbFrom(Infinity)

export const syncbb: Solver = async (channel, problem, own, options) =>
  new SyncBB(channel, problem, options).run(own)
