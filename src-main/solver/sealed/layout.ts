/** The public shape of a run. Every party works it out alike, from the Problem alone. */
import { InputError } from '../../../shared/errors.ts'
import { LIMITS } from '../../../shared/limits.ts'
import type { Problem } from '../../../shared/problem.ts'
import { bitsFor } from '../mpc/words.ts'

/** All of a variable's values are compared and shuffled together, which must fit in messages. */
const MOST_VALUES = 32_768
/** Every two variables have a table, however small. */
const MOST_VARIABLES = 256

export interface Table {
  /** The variable that picks the row, if there is more than one row. */
  first: number | undefined
  /** The variable that picks the column. */
  second: number
  /** Where its cells lie when all tables are laid end to end. */
  start: number
  end: number
  /** The parties who may have costs in it. Everyone knows that the others have none. */
  contributors: number[]
}

export interface Layout {
  sizes: number[]
  /** For each variable in turn: its table with each earlier variable, then its own. */
  tables: Table[]
  cells: number
  /** What stands for "ruled out": more than any allowed assignment costs. */
  never: number
  /** The width of all costs. Their top bit is always 0, so that a difference shows its sign there. */
  bits: number
}

export function layOut({ variables, rules, bound }: Problem): Layout {
  refuseAbove(variables.length, MOST_VARIABLES, 'variables')
  const sizes = variables.map(({ size }) => size)
  const tables: Table[] = []
  let cells = 0
  const append = (first: number | undefined, second: number): void => {
    const start = cells
    cells += sizes[second] * (first === undefined ? 1 : sizes[first])
    const contributors = new Set([...variables[first ?? second].audience, ...variables[second].audience])
    tables.push({ first, second, start, end: cells, contributors: [...contributors] })
  }
  for (let second = 0; second < sizes.length; second++) {
    for (let first = 0; first < second; first++) append(first, second)
    append(undefined, second)
    refuseAbove(sizes[second], MOST_VALUES, 'values of one variable')
  }
  refuseAbove(
    cells - sizes.reduce((sum, size) => sum + size, 0),
    LIMITS.pairCells,
    'cells in all pair tables',
  )

  // At worst an assignment is ruled out by every rule, and by every contributor to every table.
  const nevers = Math.max(
    1,
    tables.reduce((sum, table) => sum + table.contributors.length, rules.length),
  )
  refuseAbove(bound, Math.floor((2 ** 31 - 1) / nevers) - 1, 'as the highest total cost')
  return { sizes, tables, cells, never: bound + 1, bits: bitsFor(nevers * (bound + 1)) + 1 }
}

function refuseAbove(count: number, most: number, what: string): void {
  if (count <= most) return
  const [has, takes] = [count, most].map((number) => number.toLocaleString('en-US'))
  throw new InputError(
    `The problem is too large for sealed: it has ${has} ${what}, and the limit is ${takes}`,
  )
}
