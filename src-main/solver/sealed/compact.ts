/**
 * Moves the marked rows of secret lists to the front, in order, and opens nothing.
 *
 * Unmarked rows are set to zero. Within each block of `width` rows, a butterfly of swaps then takes a list's
 * r-th marked row to position r modulo `width`. With no more than `width` marked rows, no two blocks use the same
 * position, so the blocks can simply be added up.
 */
import { lessThan } from '../mpc/compare.ts'
import type { Columns, Mpc } from '../mpc/mpc.ts'
import { bitsOf, concat, gather, lengthOf, subtract, toFlags } from '../mpc/secret.ts'
import type { Labels, Numbers, Secret } from '../mpc/secret.ts'
import { like, numbers, type Kind } from '../mpc/vector.ts'
import { range, zeroArrays, type Words } from '../mpc/words.ts'
import { cutInto, filled, runningSums, sumOf } from './local.ts'

/** How one list is compacted. */
export interface Route {
  marks: Labels
  /** By level of the butterfly: which of its swaps are made. */
  crossed: Labels[]
}

/** Each list's marks are given as flags and as numbers. `width` is a power of two, from 4 up. */
export async function routesOf(mpc: Mpc, marks: Labels[], ones: Numbers[], width: number): Promise<Route[]> {
  const levels = Math.log2(width)
  const signs = ones.flatMap((own) => Array.from(range(levels), (level) => signsOf(mpc, own, level, levels)))
  const all = concat(signs)
  const negative = await lessThan(mpc, all, filled(mpc, 0, levels, lengthOf(all)))
  const crossed = cutInto(toFlags(negative, lengthOf(all)), signs.map(lengthOf))
  return marks.map((own, list) => ({
    marks: own,
    crossed: crossed.slice(list * levels, (list + 1) * levels),
  }))
}

/**
 * A swap joins position i of two neighbouring runs of 2^level rows. If P rows are marked before the second run,
 * bit `level` of P - 1 - i says whether the two change sides. These numbers have that bit on top.
 */
function signsOf(mpc: Mpc, ones: Numbers, level: number, levels: number): Numbers {
  const rows = lengthOf(ones)
  const half = 2 ** level
  const lefts = leftsOf(padded(rows, 2 ** levels), half)
  const before = gather(
    runningSums(ones),
    lefts.map((row) => Math.min(rows - 1, row | (half - 1))),
  )
  const offsets = mpc.constant(
    numbers(
      lefts.map((row) => 1 + (row % half)),
      bitsOf(ones),
    ),
  )
  const raised = ({ words }: { words: Words }): Words => words.map((word) => word << (levels - 1 - level))
  return { shares: subtract(before, offsets).shares.map((share) => numbers(raised(share), levels)) }
}

/** Each column has the lists of `routes` end to end. Returns, by list, each column's marked rows and then zeros. */
export async function compact(mpc: Mpc, routes: Route[], columns: Columns): Promise<Columns[]> {
  const width = 2 ** routes[0].crossed.length
  const sizes = routes.map(({ marks }) => lengthOf(marks))
  const spans = sizes.map((size) => padded(size, width))
  const total = spans.reduce((sum, span) => sum + span)
  const marked = await mpc.select(concat(routes.map(({ marks }) => marks)), columns)
  const wires = mapInto(marked, total, (words, spread) => {
    let from = 0
    let to = 0
    for (let list = 0; list < sizes.length; list++) {
      spread.set(words.subarray(from, from + sizes[list]), to)
      from += sizes[list]
      to += spans[list]
    }
  })
  for (let level = 0; 2 ** level < width; level++) {
    const lefts = leftsOf(total, 2 ** level)
    const rights = lefts.map((row) => row + 2 ** level)
    const gaps = mapInto(wires, lefts.length, (words, gap, kind) => {
      if (kind === 'number') for (let i = 0; i < gap.length; i++) gap[i] = words[rights[i]] - words[lefts[i]]
      else for (let i = 0; i < gap.length; i++) gap[i] = words[rights[i]] ^ words[lefts[i]]
    })
    const moved = await mpc.select(concat(routes.map(({ crossed }) => crossed[level])), gaps)
    wires.forEach((wire, at) => moveAcross(wire, lefts, rights, moved[at]))
  }
  const sums = wires.map((wire) => cutInto(wire, spans).map((list) => sumOf(list, width)))
  return routes.map((_, list) => sums.map((column) => column[list]))
}

/** A linear map of each column, written into zeros of this length. There may be thousands of columns. */
function mapInto(
  columns: Columns,
  length: number,
  map: (from: Words, to: Words, kind: Kind) => void,
): Columns {
  const room = zeroArrays(columns.flatMap(({ shares }) => shares.map(() => length)))
  let at = 0
  return columns.map(({ shares }) => ({
    shares: shares.map((share) => {
      map(share.words, room[at], share.kind)
      return like(share, room[at++])
    }),
  }))
}

/** In place: adds `moved` on the left, and subtracts it on the right. */
function moveAcross(wire: Secret, lefts: Words, rights: Words, moved: Secret): void {
  wire.shares.forEach(({ kind, words }, share) => {
    const amounts = moved.shares[share].words
    for (let i = 0; i < amounts.length; i++) {
      words[lefts[i]] = kind === 'number' ? words[lefts[i]] + amounts[i] : words[lefts[i]] ^ amounts[i]
      words[rights[i]] = kind === 'number' ? words[rights[i]] - amounts[i] : words[rights[i]] ^ amounts[i]
    }
  })
}

const padded = (rows: number, width: number): number => Math.ceil(rows / width) * width
const leftsOf = (rows: number, half: number): Words => range(rows / 2).map((swap) => 2 * swap - (swap % half))
