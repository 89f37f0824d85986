/**
 * Computing on secret vectors. Nothing here tells a holder anything, except `open`; `summand` tells whoever is sent
 * them all. Each back end says against which coalitions and which cheats that holds.
 *
 * Every holder makes the same calls in the same order, one at a time, on vectors of public length.
 * Local operations are in secret.ts; `lessThan` and `argmin` are built on both.
 */
import type { Bits, Labels, Numbers, Secret } from './secret.ts'
import type { Kind, Vector } from './vector.ts'
import type { Words } from './words.ts'

/** One element for each row in each column. */
export type Columns = Secret<'number' | 'label'>[]

/** A secret table, and for each query the secret index of one of its rows. */
export interface Lookup {
  table: Numbers
  index: Labels
}

/**
 * What two addends do with a carry, for each digit below their top bit. A digit is one or more bits, as suits
 * the back end. There is a plane for each, from the lowest up.
 */
export interface HalfSum {
  /** The digits make a carry. */
  generate: Bits
  /** They would pass one on. A last plane has the xor of the top bits. */
  propagate: Bits
}

/** Cuts bits into the fewest digits of at most four, as evenly as can be. */
export function digitWidths(bits: number): number[] {
  const digits = Math.ceil(bits / 4)
  return Array.from({ length: digits }, (_, digit) => Math.floor((bits + digit) / digits))
}

/** How much work is worth a round on this back end. These tune speed and memory, never privacy. */
export interface BatchSizes {
  /** Comparisons that `argmin` may spend in one step to save rounds. */
  comparisons: number
  /** Rows to compare and shuffle at once. */
  rows: number
  /** Table cells for one `lookup` to scan. */
  cells: number
}

/** This party's place among the holders, with whom it is about to set up a back end. */
export function placeAmong(holders: number[], self: number): number {
  if (!holders.includes(self) || new Set(holders).size < holders.length)
    throw new RangeError('The holders must be distinct, and this party one of them')
  return holders.indexOf(self)
}

export abstract class Mpc {
  /** Counted by `lessThan`. */
  comparisons = 0
  abstract readonly batchSizes: BatchSizes

  /** A public vector in the form of a secret. */
  abstract constant<K extends Kind>(value: Vector<K>): Secret<K>

  /** The sum of one private vector from each holder. */
  abstract input<K extends Kind>(own: Vector<K>): Promise<Secret<K>>

  /** x and y, for each y. */
  abstract and(x: Bits, ys: Bits[]): Promise<Bits[]>

  /** Splits each number into two addends, and starts to add them in binary. */
  abstract halfAdd(x: Numbers): Promise<HalfSum>

  /** Each row where its one-bit flag is 1, and zeros where it is 0. */
  abstract select<C extends Columns>(flags: Labels, columns: [...C]): Promise<C>

  /** For each query, the sum of the row it picks in each table. All rows have `width` cells. */
  abstract lookup(lookups: Lookup[], width: number): Promise<Numbers>

  /** The rows under a fresh, uniformly random permutation that no holder knows. */
  abstract shuffle<C extends Columns>(columns: [...C]): Promise<C>

  /** Shows a secret to every holder. */
  abstract open(x: Secret): Promise<Words>

  /** This holder's share plus a fresh sharing of zero: all parts add up to x, and any fewer are uniformly random. */
  abstract summand<K extends Kind>(x: Secret<K>): Vector<K>
}
