/**
 * Solvers take small whole costs from 0 up. A file's may be negative or fractional, so each table is shifted
 * to start at 0 and all are divided by their greatest common unit. Neither changes which assignment is best.
 */
import { InputError } from '../../shared/errors.ts'
import { NEVER } from '../../shared/answers/problem.ts'
import type { Constraint, Instance } from './xcsp.ts'

const DECIMALS = 6
const HIGHEST_COST = 1e9
const HIGHEST_BOUND = 2 ** 31 - 1

/** In millionths, where every accepted cost is a whole number and sums are exact. */
const exact = (cost: number): number => Math.round(cost * 10 ** DECIMALS)

/** By constraint, and the most that they can add up to. */
export function wholeCosts({ constraints, ceiling }: Instance): { tables: Uint32Array[]; bound: number } {
  let unit = 0
  const shifted = constraints.map((constraint) => {
    const cells = constraint.costs.map((cost) => (cost >= ceiling ? Infinity : withinLimit(cost, constraint)))
    const lowest = cells.reduce((a, b) => Math.min(a, b))
    return cells.map((cell) => {
      if (cell === Infinity) return cell
      unit = gcd(unit, cell - lowest)
      return cell - lowest
    })
  })
  unit ||= 1
  const highest = (cells: Float64Array): number =>
    cells.reduce((a, b) => (b === Infinity ? a : Math.max(a, b)), 0)
  const bound = shifted.reduce((sum, cells) => sum + highest(cells) / unit, 0)
  if (bound > HIGHEST_BOUND)
    throw new InputError(
      `<relations>: costs span ${bound} steps of ${unit / 10 ** DECIMALS}, past the limit of ${HIGHEST_BOUND}`,
    )
  return {
    tables: shifted.map((cells) => Uint32Array.from(cells, (cell) => Math.min(NEVER, cell / unit))),
    bound,
  }
}

/** What the file's own numbers give for an assignment that no constraint rules out. */
export function statedCost({ variables, constraints, sign }: Instance, values: number[]): number {
  let total = 0n
  for (const { scope, costs } of constraints) {
    const cell = scope.reduce((index, at) => index * variables[at].values.length + values[at], 0)
    total += BigInt(exact(sign * costs[cell]))
  }
  return Number(`${total}e-${DECIMALS}`)
}

function withinLimit(cost: number, { name }: Constraint): number {
  const refuse = (cause: string): InputError =>
    new InputError(`constraint "${name}": a cost of size ${Math.abs(cost)} ${cause}`)
  if (Math.abs(cost) > HIGHEST_COST)
    throw refuse(`is past the limit of ${HIGHEST_COST}. Use "infinity" to rule a tuple out`)
  if (exact(cost) / 10 ** DECIMALS !== cost) throw refuse(`has more than ${DECIMALS} decimals`)
  return exact(cost)
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b)
}
