/**
 * Rows times a secret flag. With b the xor of some holders' shares of the flag and c the next holder's,
 * (b xor c)x = bx + c(x - 2bx). So the holders take their shares into the product one after another.
 *
 * A holder's bit times another's row takes one OT: the sender's message turns the pad at
 * choice 1 into the pad at choice 0 plus its row (Gilboa, 1999). The pad that was not chosen masks it.
 */
import { like, minus, plus, type Vector } from '../vector.ts'
import { joinWords, pack, pieces, zeroArrays, type Words } from '../words.ts'
import type { Peer } from './peers.ts'
import { MOST_OTS } from '../ot/ots.ts'

const MOST_CELLS = 2 ** 20

export async function select(
  place: number,
  peers: Peer[],
  flags: Words,
  columns: Vector[],
): Promise<Vector[]> {
  const parts: Vector[][] = []
  for (const [start, end] of pieces(
    flags.length,
    Math.min(MOST_OTS, Math.ceil(MOST_CELLS / columns.length)),
  )) {
    const rows = columns.map((column) => like(column, column.words.subarray(start, end)))
    parts.push(await selectPiece(place, peers, flags.subarray(start, end), rows))
  }
  if (parts.length === 1) return parts[0]
  return columns.map((column, i) => like(column, joinWords(parts.map((part) => part[i].words))))
}

async function selectPiece(place: number, peers: Peer[], flags: Words, rows: Vector[]): Promise<Vector[]> {
  const pads = await Promise.all(
    peers.map(async ({ ots }) => {
      const { zero, one, chosen } = await ots.choose(pack(flags, 1), flags.length, rows.length)
      return [zero, one, chosen].map((words) => rows.map((row, i) => like(row, words[i])))
    }),
  )
  const likeRows = (): Vector[] =>
    zeroArrays(rows.map(() => flags.length)).map((words, i) => like(rows[i], words))
  const kept = likeRows()
  const scratch = likeRows()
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

  // Two holders can each go first with their own share of the rows, which saves a round.
  const earlier = peers.length === 1 ? 0 : place
  for (let peer = 0; peer < earlier; peer++) await offer(peer)
  ownTurn()
  if (peers.length === 1) await offer(0)
  for (const peer of peers.keys()) await accept(peer)
  if (peers.length > 1) for (let peer = earlier; peer < peers.length; peer++) await offer(peer)
  return kept
}

function addWhere(flags: Words, { kind, words }: Vector, sums: Words): void {
  if (kind === 'number') for (let i = 0; i < sums.length; i++) sums[i] += words[i] & -flags[i]
  else for (let i = 0; i < sums.length; i++) sums[i] ^= words[i] & -flags[i]
}
