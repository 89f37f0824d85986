/**
 * The cells of a pair table that are equal whatever anyone wishes. A wish depends only on the difference of
 * the two starts, unless they may lie on one day: where days begin is private, so each such cell stands alone.
 */
import { memoize } from '../../shared/memoize.ts'
import { MINUTE } from '../../shared/time/time.ts'
import type { Words } from '../solver/mpc/words.ts'

/** With the largest changes of clocks. */
const LONGEST_DAY = 27 * 60 * MINUTE

export interface Classes {
  count: number
  /** Each cell's class, a row for each start of the first meeting. Classes are numbered as they first appear. */
  cells: Words
}

export function classesOf(rows: number[], columns: number[]): Classes {
  const cells = new Int32Array(rows.length * columns.length)
  const byDifference = new Map<number, number>()
  let count = 0
  let at = 0
  for (const row of rows)
    for (const column of columns) {
      const difference = column - row
      const isNear = Math.abs(difference) < LONGEST_DAY
      const known = isNear ? undefined : byDifference.get(difference)
      if (!isNear && known === undefined) byDifference.set(difference, count)
      cells[at++] = known ?? count++
    }
  return { count, cells }
}

const counts = memoize((rows: number[]) => memoize((columns: number[]) => classesOf(rows, columns).count))

/** Remembered, since a holder checks every envelope against it. */
export const countOfClasses = (rows: number[], columns: number[]): number => counts(rows)(columns)
