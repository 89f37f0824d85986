/**
 * The back end for 2 to 8 holders, in the manner of Goldreich, Micali and Wigderson (1987). A secret is the
 * sum of one share from each holder. Whatever mixes two holders' shares goes through OTs
 * between those two: there is no dealer, and nobody makes another's masks. It is private unless all collude.
 *
 * That holds against cheats too, until something is opened: all that a holder is sent is under a pad that it lacks,
 * whatever it sent itself. Nothing checks the computation, so a cheat can change what comes out.
 */
import type { Channel } from '../../channel.ts'
import { Duplex } from '../duplex.ts'
import { Mpc, placeAmong, type BatchSizes, type Columns, type HalfSum, type Lookup } from '../mpc.ts'
import { secret, type Bits, type Labels, type Numbers, type Secret } from '../secret.ts'
import { plus, sliced, valuesOf, zerosLike, type Kind, type Vector } from '../vector.ts'
import type { Words } from '../words.ts'
import { halfAddBits } from './carry-save.ts'
import { halfAddDigits } from './digits.ts'
import { lookup } from './lookup.ts'
import { scan } from './scan.ts'
import type { Peer } from './peers.ts'
import { conjoin } from './and.ts'
import { select } from './select.ts'
import { shuffle } from './shuffle.ts'
import { Ots } from '../ot/ots.ts'

const MOST_HOLDERS = 8

/** Sets up the back end among the holders, of whom this party is one, with fresh keys. */
export async function joinAdditive(channel: Channel, holders: number[]): Promise<Mpc> {
  if (holders.length < 2 || holders.length > MOST_HOLDERS)
    throw new RangeError(`Additive shares take 2 to ${MOST_HOLDERS} holders, not ${holders.length}`)
  const place = placeAmong(holders, channel.self)
  const meet = async (other: number): Promise<Peer> => {
    // Each holder leads about half of its pairs, since the two parts are not equal work.
    const leads = (place + other) % 2 === 1 ? place < other : place > other
    return { place: other, ots: await Ots.start(new Duplex(channel, holders[other]), leads) }
  }
  const others = [...holders.keys()].filter((other) => other !== place)
  return new Additive(place, await Promise.all(others.map(meet)))
}

class Additive extends Mpc {
  readonly batchSizes: BatchSizes

  constructor(
    private readonly place: number,
    /** The other holders, in order. */
    private readonly peers: Peer[],
  ) {
    super()
    this.batchSizes = { comparisons: 768 / peers.length, rows: 4096, cells: 2 ** 21 }
  }

  constant<K extends Kind>(value: Vector<K>): Secret<K> {
    return secret(this.place === 0 ? value : zerosLike(value))
  }

  async input<K extends Kind>(own: Vector<K>): Promise<Secret<K>> {
    return secret(own)
  }

  async and({ shares: [x] }: Bits, ys: Bits[]): Promise<Bits[]> {
    const own = ys.map(({ shares: [y] }) => y.words)
    return (await conjoin(this.peers, x.words, own)).map((product) => secret(sliced(product)))
  }

  halfAdd({ shares: [x] }: Numbers): Promise<HalfSum> {
    if (this.peers.length > 1) return halfAddBits(this.place, this.peers, x)
    return halfAddDigits(this.place, this.peers[0].ots, x)
  }

  async select<C extends Columns>({ shares: [flags] }: Labels, columns: [...C]): Promise<C> {
    const own = columns.map(({ shares: [x] }) => x)
    return (await select(this.place, this.peers, valuesOf(flags), own)).map((share) => secret(share)) as C
  }

  lookup(lookups: Lookup[], width: number): Promise<Numbers> {
    if (this.peers.length > 1) return scan(this, lookups, width)
    return lookup(this.peers[0].ots, lookups, width)
  }

  async shuffle<C extends Columns>(columns: [...C]): Promise<C> {
    const own = columns.map(({ shares: [x] }) => x)
    return (await shuffle(this.place, this.peers, own)).map((share) => secret(share)) as C
  }

  /** The shares are made fresh first, so that they tell nothing but their sum. */
  async open(x: Secret): Promise<Words> {
    const own = this.summand(x)
    const theirs = await Promise.all(this.peers.map(({ ots }) => ots.duplex.exchange([own])))
    return valuesOf(theirs.reduce((sum, [share]) => plus(sum, share), own))
  }

  summand<K extends Kind>({ shares: [own] }: Secret<K>): Vector<K> {
    return this.peers.reduce(
      (share, { place, ots: { common } }) =>
        this.place < place ? common.addMask(share) : common.subtractMask(share),
      own,
    )
  }
}
