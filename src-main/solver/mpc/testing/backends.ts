import { memoryChannels, playAll } from '../../memory.ts'
import { Clear } from './clear.ts'
import { backEndMutant, QUICK } from './mutants.ts'
import { joinAdditive } from '../additive/additive.ts'
import { joinReplicated } from '../replicated/replicated.ts'
import type { Mpc } from '../mpc.ts'
import { Prg } from '../random.ts'
import { minus, plus, type Kind, type Vector } from '../vector.ts'

const JOIN = {
  clear: async () => new Clear(),
  additive: joinAdditive,
  'additive on ideal OTs': async (channel, holders) =>
    (await backEndMutant(...QUICK))(channel.self).joinAdditive(channel, holders),
  replicated: joinReplicated,
}
type Scheme = keyof typeof JOIN

/** Real OTs are made by each two holders alone, and between every two of many they take seconds. */
export const BACKENDS: [holders: number, scheme: Scheme][] = [
  [1, 'clear'],
  [3, 'replicated'],
  ...(process.env.TACIT_FULL ? [2, 3, 5, 8] : [2, 3]).map((holders) => [holders, 'additive']),
  ...[2, 5, 8].map((holders) => [holders, 'additive on ideal OTs']),
]

/** The same values on every run. */
export const seeded = (seed: number) => new Prg(new Uint8Array(16).fill(seed))

export type Share = <K extends Kind>(value: Vector<K>) => ReturnType<typeof Mpc.prototype.input<K>>

/** Sets up the holders once. `run` then plays a role at each; `share` makes random shares of a value. */
export async function backend(holders: number, scheme: Scheme = 'additive') {
  const channels = memoryChannels(holders)
  const places = channels.map(({ self }) => self)
  const mpcs = await playAll<Mpc>(channels, (channel) => JOIN[scheme](channel, places))
  const dealers = places.map(() => seeded(0))
  const run = <T>(role: (mpc: Mpc, share: Share) => Promise<T>) =>
    playAll(channels, ({ self }) =>
      role(mpcs[self], (value) => {
        const masks = places.slice(1).map(() => dealers[self].mask(value))
        return mpcs[self].input(
          self > 0 ? masks[self - 1] : masks.reduce((rest, mask) => minus(rest, mask), value),
        )
      }),
    )
  return { channels, run }
}

export const total = <K extends Kind>(summands: Vector<K>[]) =>
  summands.reduce((sum, each) => plus(sum, each))
