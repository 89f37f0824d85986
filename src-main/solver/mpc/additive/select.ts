/**
 * Rows times a secret flag. With b the xor of some holders' shares of the flag and c the next holder's,
 * (b xor c)x = bx + c(x - 2bx). So the holders take their shares into the product one after another.
 *
 * A holder's bit times another's row takes one OT: the sender's message turns the pad at
 * choice 1 into the pad at choice 0 plus its row (Gilboa, 1999). The pad that was not chosen masks it.
 */
import { like, minus, plus, sliced, xor, type Vector } from '../vector.ts'
import { joinWords, pack, pieces, unpack, zeroArrays, type Words } from '../words.ts'
import type { Peer } from './peers.ts'
import { MOST_OTS, type Ots } from '../ot/ots.ts'

const MOST_CELLS = 2 ** 20

/** From one holder's shares of the flags and of the columns, its shares of their products. */
export async function select(
  place: number,
  peers: Peer[],
  flags: Words,
  columns: Vector[],
): Promise<Vector[]> {
  // Pieces bound the size of messages, and memory.
  const rowsAtOnce = Math.min(MOST_OTS, Math.ceil(MOST_CELLS / columns.length))
  const parts: Vector[][] = []
  for (const [start, end] of pieces(flags.length, rowsAtOnce)) {
    const rows = columns.map((column) => like(column, column.words.subarray(start, end)))
    const own = flags.subarray(start, end)
    parts.push(
      await (peers.length === 1
        ? selectAtOnce(peers[0].ots, own, rows)
        : selectInTurns(place, peers, own, rows)),
    )
  }
  if (parts.length === 1) return parts[0]
  return columns.map((column, i) => like(column, joinWords(parts.map((part) => part[i].words))))
}

/** For three holders or more: a round for the choices, and then one for each holder's turn. */
async function selectInTurns(place: number, peers: Peer[], flags: Words, rows: Vector[]): Promise<Vector[]> {
  const pads = await Promise.all(
    peers.map(async ({ ots }) => {
      const { zero, one, chosen } = await ots.choose(pack(flags, 1), flags.length, rows.length)
      return [zero, one, chosen].map((words) => rows.map((row, i) => like(row, words[i])))
    }),
  )
  const kept = zerosFor(rows)
  const scratch = zerosFor(rows)
  const changes = (): Vector[] =>
    rows.map((row, i) => minus(minus(row, kept[i], scratch[i].words), kept[i], scratch[i].words))
  const ownTurn = (): void => changes().forEach((change, i) => addWhere(flags, change, kept[i].words))
  const offer = async (peer: number): Promise<void> => {
    const [zeros, ones] = pads[peer]
    const masked = changes().map((change, i) =>
      minus(plus(change, zeros[i], change.words), ones[i], change.words),
    )
    kept.forEach((share, i) => minus(share, zeros[i], share.words))
    await peers[peer].ots.duplex.send(masked)
  }
  const accept = async (peer: number): Promise<void> => {
    const [, , chosens] = pads[peer]
    const theirs = await peers[peer].ots.duplex.receive(rows)
    kept.forEach((share, i) => addWhere(flags, theirs[i], plus(share, chosens[i], share.words).words))
  }

  for (let peer = 0; peer < place; peer++) await offer(peer)
  ownTurn()
  for (const peer of peers.keys()) await accept(peer)
  for (let peer = place; peer < peers.length; peer++) await offer(peer)
  return kept
}

/**
 * For two holders, in one round. Each offers its rows without waiting for the other's choice, so the OT yields shares
 * of the row times a random bit r. In the same round the other says where its flag differs from r, which masks the
 * flag. There the product is the row less what the OT yielded, since (1 - r)x = x - rx.
 */
async function selectAtOnce(ots: Ots, flags: Words, rows: Vector[]): Promise<Vector[]> {
  const { choices, zero, one, chosen } = await ots.random(flags.length, rows.length)
  const kept = zerosFor(rows)
  const changes = zerosFor(rows)
  const offers = rows.map((row, i) => {
    addWhere(flags, row, kept[i].words)
    minus(minus(row, kept[i], changes[i].words), kept[i], changes[i].words)
    // The pad at choice 1 is needed no further, so the offer takes its place.
    const gap = minus(like(row, zero[i]), like(row, one[i]), one[i])
    return plus(changes[i], gap, gap.words)
  })
  const differs = sliced(xor(pack(flags, 1), choices))
  const [theirDiffers, ...theirOffers] = await ots.duplex.exchange([differs, ...offers])

  const [ownChoices, ownFlips, theirFlips] = [choices, differs.words, theirDiffers.words].map((bits) =>
    unpack(bits, 1, flags.length),
  )
  kept.forEach((share, i) => {
    // As receiver, this holder's share is the chosen pad plus the offer where r is 1. As sender, it is minus the pad at 0.
    addWhere(ownChoices, theirOffers[i], chosen[i])
    plus(share, negateWhere(ownFlips, like(share, chosen[i])), share.words)
    minus(share, negateWhere(theirFlips, like(share, zero[i])), share.words)
    addWhere(theirFlips, changes[i], share.words)
  })
  return kept
}

/** In one allocation, since there may be thousands of columns. */
const zerosFor = (rows: Vector[]): Vector[] =>
  zeroArrays(rows.map(({ words }) => words.length)).map((words, i) => like(rows[i], words))

/** In place. A label is its own negative. */
function negateWhere(flags: Words, vector: Vector): Vector {
  const { kind, words } = vector
  if (kind === 'number') for (let i = 0; i < words.length; i++) words[i] = (words[i] ^ -flags[i]) + flags[i]
  return vector
}

function addWhere(flags: Words, { kind, words }: Vector, sums: Words): void {
  if (kind === 'number') for (let i = 0; i < sums.length; i++) sums[i] += words[i] & -flags[i]
  else for (let i = 0; i < sums.length; i++) sums[i] ^= words[i] & -flags[i]
}
