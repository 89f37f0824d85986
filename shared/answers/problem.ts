/** All that a solver sees: variables, parties and cost tables, each known by its index. */

/** The cost of what is ruled out. Every other cost is a whole number below it. */
export const NEVER = 0xffffffff

export interface Variable {
  /** Its values are 0 to size - 1. */
  size: number
  /** The parties who learn its value, in rising order. Never empty. */
  audience: number[]
}

export interface PairTable {
  /** Two variables, with first < second. */
  first: number
  second: number
  /** The cost of first = a and second = b stands at a * (size of second) + b. */
  costs: Uint32Array
}

/** Public: the same at every party. */
export interface Problem {
  parties: number
  variables: Variable[]
  /** Hard rules, at most one table a pair. Their cells are 0 or NEVER. */
  rules: PairTable[]
  /** No assignment, whole or partial, costs more than this unless it is ruled out. */
  bound: number
  /** The same for any one cell, with everyone's costs in it. */
  cellBound?: number
  /**
   * Where the rules keep every two variables apart: by variable, a slot for each value, such that no two
   * variables may take the same slot. It follows from the rules, and only speeds up a search.
   */
  slots?: number[][]
  /** Where rules put some variables before others: all variables, in an order that obeys those rules. */
  sequence?: number[]
  /** The parties who compute under `sealed`, in rising order. */
  holders: number[]
}

/**
 * Private: one party's costs. A missing table is all zero. A party has tables only on variables in
 * whose audience it is: for a pair, on at least one of the two. It has at most one table a pair.
 */
export interface Costs {
  unary: (Uint32Array | undefined)[]
  pairs: PairTable[]
}
