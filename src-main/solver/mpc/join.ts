import type { Channel } from '../channel.ts'
import { Link } from './link.ts'
import type { Mpc } from './mpc.ts'
import { Circle } from './three/circle.ts'
import { Replicated } from './three/replicated.ts'
import { Additive } from './two/additive.ts'

/** Sets up the back end for two or three holders, of whom this party is one, with fresh keys. */
export async function joinHolders(channel: Channel, holders: number[]): Promise<Mpc> {
  const place = holders.indexOf(channel.self)
  const ahead = (steps: number): Link => new Link(channel, holders[(place + steps) % holders.length])
  if (holders.length === 2) return Additive.join(place, ahead(1))
  return new Replicated(await Circle.join(place, ahead(2), ahead(1)))
}
