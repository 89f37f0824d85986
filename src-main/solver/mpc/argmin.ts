import { lessThan } from './compare.ts'
import type { Columns, Mpc } from './mpc.ts'
import {
  add,
  concat,
  gather,
  gatherBits,
  lengthOf,
  slice,
  subtract,
  tile,
  toFlags,
  type Bits,
  type Labels,
  type Numbers,
  type Secret,
} from './secret.ts'
import { sliced, type Kind } from './vector.ts'
import { wordsFor } from './words.ts'

/** Values to compare, then any labels that go with them. */
export type Entries = [Numbers, ...Labels[]]
/** The same where numbers may go with them too. */
export type Ranked = [Numbers, ...Columns]

/**
 * The least of each `size` consecutive entries, the earliest of equals, with its labels.
 *
 * A tournament in heats. All in a heat are compared with each other at once, so larger heats take more
 * comparisons and fewer rounds. Who meets whom follows from the lengths alone. `budget` is the most
 * comparisons that one step may spend on saving rounds.
 */
export async function argmin<R extends Ranked>(
  mpc: Mpc,
  entries: [...R],
  size: number,
  budget = mpc.batchSizes.comparisons,
): Promise<R> {
  const contests = lengthOf(entries[0]) / size
  while (size > 1) {
    const seats = heatSize(contests, size, budget)
    const seating = seat(contests, size, seats)
    const seated = entries.map((column) => gather<Kind>(column, seating)) as Ranked
    entries = (await playHeats(mpc, seated, seats)) as R
    size = Math.ceil(size / seats)
  }
  return entries
}

/** The smallest heats that finish in the fewest steps that the budget allows. */
function heatSize(contests: number, size: number, budget: number): number {
  for (let steps = 1; ; steps++) {
    let seats = Math.max(2, Math.floor(size ** (1 / steps)))
    while (seats ** steps < size) seats++
    const comparisons = (contests * Math.ceil(size / seats) * seats * (seats - 1)) / 2
    if (seats === 2 || comparisons <= budget) return seats
  }
}

/** Every heat's first entry, then every heat's second, and so on. A short heat repeats its last entry. */
function seat(contests: number, size: number, seats: number): Int32Array {
  const seating = new Int32Array(contests * Math.ceil(size / seats) * seats)
  let at = 0
  for (let position = 0; position < seats; position++)
    for (let contest = 0; contest < contests; contest++)
      for (let first = 0; first < size; first += seats)
        seating[at++] = contest * size + Math.min(first + position, size - 1)
  return seating
}

/** Each heat's winner is its first entry, plus the difference to whichever other entry won. */
async function playHeats(mpc: Mpc, entries: Ranked, seats: number): Promise<Ranked> {
  const heats = lengthOf(entries[0]) / seats
  const won = await winners(mpc, entries[0], heats, seats)
  const firsts: Columns = entries.map((column: Columns[0]) => slice(column, 0, heats))
  const gaps = firsts.map((first, i) => subtract(slice<Kind>(entries[i], heats), tile(first, seats - 1)))
  const chosen = await mpc.select(won, gaps as Columns)
  return firsts.map((first, i) => {
    let winner: Secret = first
    for (let at = 0; at < (seats - 1) * heats; at += heats)
      winner = add(winner, slice(chosen[i], at, at + heats))
    return winner
  }) as Ranked
}

/** For every seat but the first: whether it is below all earlier seats, and no later seat is below it. */
async function winners(mpc: Mpc, values: Numbers, heats: number, seats: number): Promise<Labels> {
  const match = (later: number, earlier: number): number => ((later * (later - 1)) / 2 + earlier) * heats
  const laters = new Int32Array(match(seats, 0))
  const earliers = new Int32Array(laters.length)
  for (let later = 1, at = 0; later < seats; later++)
    for (let earlier = 0; earlier < later; earlier++)
      for (let heat = 0; heat < heats; heat++, at++) {
        laters[at] = later * heats + heat
        earliers[at] = earlier * heats + heat
      }
  const below = await lessThan(mpc, gather(values, laters), gather(values, earliers))

  // One plane for each rival, and in it one lane for each seat of each heat.
  const lanes = (seats - 1) * heats
  const stride = wordsFor(lanes)
  const matches = new Int32Array((seats - 1) * stride * 32)
  const negated = new Int32Array((seats - 1) * stride)
  for (let plane = 0; plane < seats - 1; plane++)
    for (let position = 1, at = plane * stride * 32; position < seats; position++) {
      const rivalIsLater = plane >= position
      const first = rivalIsLater ? match(plane + 1, position) : match(position, plane)
      for (let heat = 0; heat < heats; heat++, at++) {
        matches[at] = first + heat
        if (rivalIsLater) negated[at >>> 5] |= 1 << (at & 31)
      }
    }
  const beats = add(gatherBits(below, matches), mpc.constant(sliced(negated)))
  return toFlags(await allOf(mpc, beats, stride), lanes)
}

/** The conjunction of planes that are each `stride` words long. */
export async function allOf(mpc: Mpc, planes: Bits, stride: number): Promise<Bits> {
  while (lengthOf(planes) > stride) {
    const half = ((lengthOf(planes) / stride) >> 1) * stride
    const [both] = await mpc.and(slice(planes, 0, half), [slice(planes, half, 2 * half)])
    planes = concat([both, slice(planes, 2 * half)])
  }
  return planes
}
