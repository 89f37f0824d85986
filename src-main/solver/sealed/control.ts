import type { Channel } from '../channel.ts'
import { Duplex } from '../mpc/duplex.ts'
import type { SolveOptions } from '../solver.ts'

export interface Control {
  /** Whether to stop now. Every holder gets the same answer. */
  stopped: () => Promise<boolean>
  onProgress?: (fraction: number) => void
}

/** The signal reaches the holders at different moments, so the first holder's counts for all. */
export function controlOf(
  channel: Channel,
  [first, ...others]: number[],
  { stop, onProgress }: SolveOptions,
): Control {
  const stopped = async (): Promise<boolean> => {
    if (channel.self !== first) return new Duplex(channel, first).receiveFlag()
    const flag = stop?.aborted ?? false
    for (const holder of others) await new Duplex(channel, holder).sendFlag(flag)
    return flag
  }
  return { stopped, onProgress }
}
