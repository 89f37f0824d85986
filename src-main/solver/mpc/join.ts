import type { Channel } from '../channel.ts'
import { Duplex } from './duplex.ts'
import type { Mpc } from './mpc.ts'
import { Neighbours } from './replicated/reshare.ts'
import { Replicated } from './replicated/replicated.ts'
import { Additive } from './additive/additive.ts'

/**
 * `additive` is private unless all holders collude, and `replicated` unless two do. `pair` is `additive` with a select
 * of one round. Release 2 lacks that, so it serves only the fixed search, which release 2 never takes part in.
 */
export type Scheme = 'additive' | 'pair' | 'replicated'

const HOLDERS: Record<Scheme, { fewest: number; most: number }> = {
  additive: { fewest: 2, most: 8 },
  pair: { fewest: 2, most: 2 },
  replicated: { fewest: 3, most: 3 },
}

/** Sets up a back end among the holders, of whom this party is one, with fresh keys. */
export async function joinHolders(
  channel: Channel,
  holders: number[],
  scheme: Scheme = holders.length === 3 ? 'replicated' : 'additive',
): Promise<Mpc> {
  const count = holders.length
  if (count < HOLDERS[scheme].fewest || count > HOLDERS[scheme].most)
    throw new RangeError(`There is no ${scheme} back end for ${count} holders`)
  const place = holders.indexOf(channel.self)
  if (place < 0 || new Set(holders).size < count)
    throw new RangeError('The holders must be distinct, and this party one of them')
  const duplexes = holders.map((party) => new Duplex(channel, party))
  if (scheme !== 'replicated') return Additive.join(place, duplexes, scheme === 'pair')
  return new Replicated(await Neighbours.join(place, duplexes[(place + 2) % 3], duplexes[(place + 1) % 3]))
}
