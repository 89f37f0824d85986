/** The public shape of a run. Every party works it out alike, from the Problem alone. */
import { InputError } from '../../../shared/errors.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { cellsOf } from '../../../shared/privacy/openings.ts'
import type { Problem } from '../../../shared/answers/problem.ts'
import { bitsFor } from '../mpc/words.ts'

/** All of a variable's values are compared and shuffled together, which must fit in messages. */
const MOST_VALUES = 32_768
/** Every two variables have a table, however small. */
const MOST_VARIABLES = 256

export interface Layout {
  sizes: number[]
  /** What stands for "ruled out": more than any allowed assignment costs. */
  never: number
  /** The width of all costs. Their top bit is always 0, so that a difference shows its sign there. */
  bits: number
}

/** The variables of each table: for each variable, its pair with each earlier one, and then itself alone. */
export function scopesOf(variables: number): number[][] {
  const scopes: number[][] = []
  for (let second = 0; second < variables; second++) {
    for (let first = 0; first < second; first++) scopes.push([first, second])
    scopes.push([second])
  }
  return scopes
}

/** The parties who may have costs in a table. Everyone knows that the others have none. */
export function contributorsTo({ variables }: Problem, scope: number[]): number[] {
  return [...new Set(scope.flatMap((variable) => variables[variable].audience))]
}

/** Throws an InputError if the problem has too many cells, or its costs would overflow. */
export function layOut(problem: Problem): Layout {
  const { variables, rules, bound } = problem
  const sizes = variables.map(({ size }) => size)
  refuseAbove(sizes.length, MOST_VARIABLES, 'variables')
  refuseAbove(Math.max(...sizes), MOST_VALUES, 'values of one variable')
  refuseAbove(cellsOf(sizes), LIMITS.pairCells, 'cells in all pair tables')

  // At worst an assignment is ruled out by every rule, and by everyone who has a say on each variable.
  const nevers = Math.max(1, mostNevers(problem) + rules.length + roomToSearch(problem))
  refuseAbove(bound, Math.floor((2 ** 31 - 1) / nevers) - 1, 'as the highest total cost')
  return { sizes, never: bound + 1, bits: widthFor(nevers * (bound + 1)) }
}

/** Each of a variable's audience can say never in its own table, and in its table with each other one. */
export function mostNevers({ variables }: Problem): number {
  return variables.length * variables.reduce((sum, { audience }) => sum + audience.length, 0)
}

/** In nevers: how far a search's prices and empty positions can move a sum. */
export function roomToSearch({ variables }: Problem): number {
  return variables.length > 2 ? 3 * variables.length : 0
}

/** The width at which numbers up to `most` can be compared. */
export const widthFor = (most: number): number => bitsFor(most) + 1

function refuseAbove(count: number, most: number, what: string): void {
  if (count <= most) return
  const [has, takes] = [count, most].map((number) => number.toLocaleString('en-US'))
  throw new InputError(
    `The problem is too large for sealed: it has ${has} ${what}, and the limit is ${takes}`,
  )
}
