/**
 * Keeps the least few entries of a secret list, where `argmin` keeps one. Nothing is opened.
 *
 * Sorting would take hundreds of rounds. Here the entries are dealt into heats, all in a heat are compared with each
 * other at once, and the best of each heat go on. A heat with more than its share of small entries loses some, so
 * the choice is only nearly the best. The caller is given the least that each heat lost, to allow for that.
 */
import type { Ranked } from './argmin.ts'
import { lessThan } from './compare.ts'
import type { Columns, Mpc } from './mpc.ts'
import { add, bitsOf, concat, gather, lengthOf, linear, repeat, subtract, toFlags } from './secret.ts'
import type { Labels, Numbers, Secret } from './secret.ts'
import { like, numbers } from './vector.ts'
import { bitsFor, range, type Words } from './words.ts'

export interface Kept<R extends Ranked> {
  /** For each list, the winner of each final heat, then each runner-up, and so on. */
  kept: R
  /** For each round of heats that lost anything: by list, the least entry that each heat lost. */
  lost: R[]
}

const SEATS = 16
const FINAL_SEATS = 40
const FEWEST_GOING_ON = 4

/**
 * Keeps at most `count` of each `size` consecutive entries, none of them negative. With one final heat they come out in rising order.
 * Several take fewer comparisons, and `count` must be a multiple of them.
 */
export async function keepLeast<R extends Ranked>(
  mpc: Mpc,
  entries: [...R],
  { size, count, finalHeats = 1 }: { size: number; count: number; finalHeats?: number },
): Promise<Kept<R>> {
  const lost: R[] = []
  const play = async (heats: number, goingOn: number): Promise<void> => {
    const round = await rankHeats(mpc, entries, size, heats, goingOn)
    lost.push(...round.lost)
    size = (lengthOf(round.kept[0]) * size) / lengthOf(entries[0])
    entries = round.kept
  }
  const finalists = finalHeats * FINAL_SEATS
  while (size > finalists) {
    const heats = Math.ceil(size / SEATS)
    await play(heats, Math.max(FEWEST_GOING_ON, Math.floor(finalists / heats)))
  }
  await play(finalHeats, count / finalHeats)
  return { kept: entries, lost }
}

/** The first `goingOn` of each heat go on. Of equal entries the earlier ranks first. */
async function rankHeats<R extends Ranked>(
  mpc: Mpc,
  entries: R,
  size: number,
  heats: number,
  goingOn: number,
): Promise<Kept<R>> {
  const lists = lengthOf(entries[0]) / size
  const seats = Math.ceil(size / heats)
  const seating = dealIntoHeats(lists, size, heats, seats)
  const seated = entries.map((column, at) => gather(withFiller(mpc, column, at === 0), seating))
  const ranks = await ranksOf(mpc, seated[0] as Numbers, seats)

  // One rank more than goes on, which is the least that is lost.
  const wanted = Math.min(seats, goingOn + 1)
  const chosen = await mpc.select(
    await hasRank(mpc, ranks, wanted),
    seated.map((column) => repeat(column, wanted)) as Columns,
  )
  const atRanks = (first: number, end: number): R =>
    chosen.map((column) => sumSeats(column, { lists, heats, seats, wanted }, first, end)) as R
  if (wanted <= goingOn) return { kept: atRanks(0, wanted), lost: [] }
  return { kept: atRanks(0, goingOn), lost: [atRanks(goingOn, wanted)] }
}

/** One more entry at the end, for the empty seats. As a value it is the largest that can be compared. */
function withFiller(mpc: Mpc, column: Secret, isValue: boolean): Secret {
  const filler = isValue ? 2 ** (bitsOf(column) - 1) - 1 : 0
  return concat([column, mpc.constant(like(column.shares[0], Int32Array.of(filler)))])
}

/** Which entry has each seat of each heat. Each turn of the deal starts one heat later, which breaks up patterns. */
function dealIntoHeats(lists: number, size: number, heats: number, seats: number): Words {
  const seating = new Int32Array(lists * heats * seats)
  for (let list = 0, at = 0; list < lists; list++)
    for (let heat = 0; heat < heats; heat++)
      for (let turn = 0; turn < seats; turn++) {
        const entry = turn * heats + ((heat + turn) % heats)
        seating[at++] = entry < size ? list * size + entry : lists * size
      }
  return seating
}

/** For each entry, how many in its heat rank before it. */
async function ranksOf(mpc: Mpc, values: Numbers, seats: number): Promise<Numbers> {
  const total = lengthOf(values)
  const bits = bitsFor(seats) + 1
  const asSeated = mpc.constant(
    numbers(
      range(total).map((entry) => entry % seats),
      bits,
    ),
  )
  if (seats === 1) return asSeated
  const matches = (total * (seats - 1)) / 2
  const laters = new Int32Array(matches)
  const earliers = new Int32Array(matches)
  for (let later = 0, at = 0; later < total; later++)
    for (let earlier = later - (later % seats); earlier < later; earlier++, at++) {
      laters[at] = later
      earliers[at] = earlier
    }
  const overtakes = await lessThan(mpc, gather(values, laters), gather(values, earliers))
  const [ones] = await mpc.select(toFlags(overtakes, matches), [
    mpc.constant(numbers(new Int32Array(matches).fill(1), bits)),
  ])
  const ranksLost = linear(ones, (words) => {
    const sums = new Int32Array(total)
    for (let at = 0; at < matches; at++) {
      sums[earliers[at]] += words[at]
      sums[laters[at]] -= words[at]
    }
    return sums
  })
  return add(asSeated, ranksLost)
}

/** For each entry, and each rank below `wanted`: whether it has that rank. */
async function hasRank(mpc: Mpc, ranks: Numbers, wanted: number): Promise<Labels> {
  const total = lengthOf(ranks) * wanted
  const limits = range(total).map((at) => (at % wanted) + 1)
  const isWithin = toFlags(
    await lessThan(mpc, repeat(ranks, wanted), mpc.constant(numbers(limits, bitsOf(ranks)))),
    total,
  )
  const wasWithin = linear(isWithin, (words) => words.map((_, at) => (at % wanted > 0 ? words[at - 1] : 0)))
  return subtract(isWithin, wasWithin)
}

/** In each heat one seat has each rank and the others have zeros there, so their sum is the entry of that rank. */
function sumSeats(
  chosen: Secret,
  { lists, heats, seats, wanted }: Record<'lists' | 'heats' | 'seats' | 'wanted', number>,
  firstRank: number,
  endRank: number,
): Secret {
  const ranks = endRank - firstRank
  const firstSeats = range(lists * ranks * heats).map((at) => {
    const list = Math.floor(at / (ranks * heats))
    const rank = firstRank + (Math.floor(at / heats) % ranks)
    return (list * heats + (at % heats)) * seats * wanted + rank
  })
  let sum = gather(chosen, firstSeats)
  for (let next = 1; next < seats; next++)
    sum = add(
      sum,
      gather(
        chosen,
        firstSeats.map((at) => at + next * wanted),
      ),
    )
  return sum
}
