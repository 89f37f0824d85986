/**
 * The back end for 2 to 8 holders, in the manner of Goldreich, Micali and Wigderson (1987). A secret is the
 * sum of one share from each holder. Whatever mixes two holders' shares goes through OTs
 * between those two: there is no dealer, and nobody makes another's masks. It is private unless all collude.
 *
 * That holds against cheats too, until something is opened: all that a holder is sent is under a pad that it lacks,
 * whatever it sent itself. Nothing checks the computation, so a cheat can change what comes out.
 */
import type { Duplex } from '../duplex.ts'
import { Mpc, type BatchSizes, type Columns, type HalfSum, type Lookup } from '../mpc.ts'
import { secret, type Bits, type Labels, type Numbers, type Secret } from '../secret.ts'
import { plus, sliced, valuesOf, zerosLike, type Kind, type Vector } from '../vector.ts'
import type { Words } from '../words.ts'
import { halfAddBits } from './carry-save.ts'
import { halfAddDigits } from './digits.ts'
import { lookup } from './lookup.ts'
import { multiplex } from './multiplex.ts'
import type { Peer } from './peers.ts'
import { conjoin } from './and.ts'
import { selectAtOnce, selectInPieces, selectInTurns, type Select } from './select.ts'
import { shuffle } from './shuffle.ts'
import { Ots } from '../ot/ots.ts'

export class Additive extends Mpc {
  readonly batchSizes: BatchSizes

  private constructor(
    private readonly place: number,
    /** The other holders, in order. */
    private readonly peers: Peer[],
    private readonly selectRows: Select,
  ) {
    super()
    this.batchSizes = { comparisons: 768 / peers.length, rows: 4096, cells: 2 ** 21 }
  }

  /** `duplexes` leads to each holder by its place. This holder's own is not used. */
  static async join(place: number, duplexes: Duplex[], selectsAtOnce: boolean): Promise<Additive> {
    const others = [...duplexes.keys()].filter((other) => other !== place)
    // Each holder leads about half of its pairs, since the two parts are not equal work.
    const meet = async (other: number): Promise<Peer> => ({
      place: other,
      ots: await Ots.start(duplexes[other], place < other === ((place + other) % 2 === 1)),
    })
    const peers = await Promise.all(others.map(meet))
    const selectRows: Select = selectsAtOnce
      ? (flags, rows) => selectAtOnce(peers[0].ots, flags, rows)
      : (flags, rows) => selectInTurns(place, peers, flags, rows)
    return new Additive(place, peers, selectRows)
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
    return (await selectInPieces(this.selectRows, valuesOf(flags), own)).map((share) => secret(share)) as C
  }

  lookup(lookups: Lookup[], width: number): Promise<Numbers> {
    if (this.peers.length > 1) return multiplex(this, lookups, width)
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
