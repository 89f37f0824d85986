/**
 * Each holder in turn reorders the rows by a permutation of its own, so that only all together know the whole.
 *
 * The costly part is done first, both ways at once, on random masks: a holder's mask goes through a network
 * of switches that the other sets by OT (Mohassel and Sadeghian, 2013), and comes out
 * permuted and in shares. To have its real share permuted, a holder then sends it less that mask.
 */
import { Prg } from '../random.ts'
import { like, minus, plus, zerosLike, type Vector } from '../vector.ts'
import { gatherWords, pack, pieces, type Words } from '../words.ts'
import type { Peer } from './peers.ts'
import { route, type Switches } from './benes.ts'
import { MOST_OTS, type Ots } from '../ot/ots.ts'

export async function shuffle(place: number, peers: Peer[], columns: Vector[]): Promise<Vector[]> {
  const random = new Prg()
  const order = random.permutation(columns[0].words.length)
  const masks = peers.map(() => columns.map((column) => random.mask(column)))
  const network = route(order)
  const permuted = await Promise.all(peers.map(({ ots }, peer) => permuteMasks(ots, network, masks[peer])))
  const handOver = async (peer: number): Promise<void> => {
    await peers[peer].ots.duplex.send(columns.map((column, i) => minus(column, masks[peer][i])))
    columns = permuted[peer].ofOwn
  }
  for (let peer = 0; peer < place; peer++) await handOver(peer)
  const theirs = await Promise.all(peers.map(({ ots }) => ots.duplex.receive(columns)))
  columns = columns.map((column, i) => {
    const masked = theirs.reduce((sum, shares) => plus(sum, shares[i]), column)
    const moved = like(column, gatherWords(masked.words, order))
    return permuted.reduce((sum, { ofTheirs }) => plus(sum, ofTheirs[i]), moved)
  })
  for (let peer = place; peer < peers.length; peer++) await handOver(peer)
  return columns
}

interface PermutedMasks {
  /** A share of this holder's masks in the other's order. */
  ofOwn: Vector[]
  /** A share of the other's masks in this holder's order. */
  ofTheirs: Vector[]
}

/**
 * A switch moves crossed·(right - left) from its right wire to its left. For the sender's shares that
 * product takes one OT, as in select.ts. The sender's part of it is its pad, which it has in
 * advance, so it can run through the whole network without waiting.
 */
async function permuteMasks(ots: Ots, network: Switches, masks: Vector[]): Promise<PermutedMasks> {
  const ofOwn = masks.map((mask) => like(mask, mask.words.slice()))
  const ofTheirs = masks.map(zerosLike)
  for (const [start, end] of pieces(network.crossed.length, MOST_OTS)) {
    const [lefts, rights, crossed] = [network.lefts, network.rights, network.crossed].map((words) =>
      words.subarray(start, end),
    )
    const switches = { lefts, rights, crossed }
    const { zero, one, chosen } = await ots.choose(pack(crossed, 1), end - start, masks.length)
    const theirs = await ots.duplex.exchange(
      ofOwn.map((wires, i) => offerSwitches(wires, switches, zero[i], one[i])),
    )
    ofTheirs.forEach((wires, i) => setSwitches(wires, switches, theirs[i].words, chosen[i]))
  }
  return { ofOwn, ofTheirs }
}

const sum = (xor: boolean, a: number, b: number): number => (xor ? a ^ b : (a + b) | 0)
const difference = (xor: boolean, a: number, b: number): number => (xor ? a ^ b : (a - b) | 0)

function offerSwitches(wires: Vector, { lefts, rights }: Switches, zero: Words, one: Words): Vector {
  const { words } = wires
  const xor = wires.kind !== 'number'
  const offer = new Int32Array(lefts.length)
  for (let i = 0; i < offer.length; i++) {
    const gap = difference(xor, words[rights[i]], words[lefts[i]])
    offer[i] = sum(xor, gap, difference(xor, zero[i], one[i]))
    words[lefts[i]] = difference(xor, words[lefts[i]], zero[i])
    words[rights[i]] = sum(xor, words[rights[i]], zero[i])
  }
  return like(wires, offer)
}

function setSwitches(wires: Vector, { lefts, rights, crossed }: Switches, offer: Words, chosen: Words): void {
  const { words } = wires
  const xor = wires.kind !== 'number'
  for (let i = 0; i < offer.length; i++) {
    const gap = difference(xor, words[rights[i]], words[lefts[i]])
    const moved = sum(xor, chosen[i], sum(xor, gap, offer[i]) & -crossed[i])
    words[lefts[i]] = sum(xor, words[lefts[i]], moved)
    words[rights[i]] = difference(xor, words[rights[i]], moved)
  }
}
