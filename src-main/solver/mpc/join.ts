import type { Channel } from '../channel.ts'
import { Duplex } from './duplex.ts'
import type { Mpc } from './mpc.ts'
import { Neighbours } from './replicated/reshare.ts'
import { Replicated } from './replicated/replicated.ts'
import { Additive } from './additive/additive.ts'

/** `additive`: 2 to 8 holders, private unless all collude. `replicated`: three, private unless two do. */
export type Scheme = 'additive' | 'replicated'

const MOST_HOLDERS = 8

/** Sets up a back end among the holders, of whom this party is one, with fresh keys. */
export async function joinHolders(
  channel: Channel,
  holders: number[],
  scheme: Scheme = holders.length === 3 ? 'replicated' : 'additive',
): Promise<Mpc> {
  const count = holders.length
  if (scheme === 'replicated' ? count !== 3 : count < 2 || count > MOST_HOLDERS)
    throw new RangeError(`There is no ${scheme} back end for ${count} holders`)
  const place = holders.indexOf(channel.self)
  if (place < 0 || new Set(holders).size < count)
    throw new RangeError('The holders must be distinct, and this party one of them')
  const duplexes = holders.map((party) => new Duplex(channel, party))
  if (scheme === 'additive') return Additive.join(place, duplexes)
  return new Replicated(await Neighbours.join(place, duplexes[(place + 2) % 3], duplexes[(place + 1) % 3]))
}
