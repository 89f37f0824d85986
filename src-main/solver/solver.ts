import type { Costs, Problem } from '../../shared/answers/problem.ts'
import type { Channel } from './channel.ts'

export interface SolveOptions {
  /**
   * Asks for the best assignment so far. The session raises it at every party, at different moments;
   * the protocol itself makes them agree on where the search ends.
   */
  stop?: AbortSignal
  /** An estimate from 0 to 1, made only of what this party may know. */
  onProgress?: (fraction: number) => void
}

export interface Outcome {
  /** By variable: its value where this party is in the audience. Absent when no assignment was found. */
  values?: (number | undefined)[]
  /** No assignment is better, or if none was found, there is none. Only a stop leaves that open. */
  proven: boolean
  /** Comparisons that this party accounts for. Their sum over all parties counts each once. */
  comparisons: number
}

/**
 * One party's whole role. It reads every message that it is sent, checks each before use (or throws
 * PeerFault), and lets the event loop turn while it computes.
 */
export type Solver = (
  channel: Channel,
  problem: Problem,
  own: Costs,
  options?: SolveOptions,
) => Promise<Outcome>
