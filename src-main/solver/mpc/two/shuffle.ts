/**
 * Each holder in turn reorders the rows by a permutation of its own, so that neither knows the whole.
 *
 * The costly part is done first, both ways at once, on random masks: a holder's mask goes through a network
 * of switches that the other sets by oblivious transfer (Mohassel and Sadeghian, 2013), and comes out
 * permuted and in shares. To have its real share permuted, a holder then sends it less that mask.
 */
import { Stream } from '../random.ts'
import { like, minus, plus, zerosLike, type Vector } from '../vector.ts'
import { gatherWords, pieces, type Words } from '../words.ts'
import { route, type Switches } from './switches.ts'
import { MOST_TRANSFERS, padColumn, type Transfers } from './transfers.ts'

export async function shuffle(transfers: Transfers, place: number, columns: Vector[]): Promise<Vector[]> {
  const random = new Stream()
  const order = random.permutation(columns[0].words.length)
  const masks = columns.map((column) => random.mask(column))
  const { ofOwn, ofTheirs } = await permuteMasks(transfers, route(order), masks)
  for (const permuter of [0, 1]) {
    if (permuter === place) {
      const theirs = await transfers.link.receive(columns)
      columns = columns.map((column, i) =>
        plus(like(column, gatherWords(plus(column, theirs[i]).words, order)), ofTheirs[i]),
      )
    } else {
      await transfers.link.send(columns.map((column, i) => minus(column, masks[i])))
      columns = ofOwn
    }
  }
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
 * product takes one transfer, as in `crossRows`. The sender's part of it is its pad, which it has in
 * advance, so it can run through the whole network without waiting.
 */
async function permuteMasks(
  transfers: Transfers,
  network: Switches,
  masks: Vector[],
): Promise<PermutedMasks> {
  const ofOwn = masks.map((mask) => like(mask, mask.words.slice()))
  const ofTheirs = masks.map(zerosLike)
  for (const [start, end] of pieces(network.crossed.length, MOST_TRANSFERS)) {
    const [lefts, rights, crossed] = [network.lefts, network.rights, network.crossed].map((words) =>
      words.subarray(start, end),
    )
    const switches = { lefts, rights, crossed }
    const { stride, zero, one, chosen } = await transfers.choose(crossed, masks.length)
    const column = (pads: Words, i: number): Words => padColumn(pads, stride, i, end - start)
    const theirs = await transfers.link.exchange(
      ofOwn.map((wires, i) => offerSwitches(wires, switches, column(zero, i), column(one, i))),
    )
    ofTheirs.forEach((wires, i) => setSwitches(wires, switches, theirs[i].words, column(chosen, i)))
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
