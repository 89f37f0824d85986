/**
 * What a `sealed` run opens, from public facts alone. The solver chooses its method by `comparesAll` too, so the
 * sheet and the code cannot disagree. Fewer meetings or starts never open more.
 */
import type { ResolvedPlan } from '../plan/plan.ts'

/** Up to this many schedules are all compared, which opens nothing. So are those of one or two meetings. */
export const MOST_COMPARED = 65_536

export interface Openings {
  /** The exact search runs, in which the holders learn how many candidates are left at each step. */
  counts: boolean
  /** The bits of one result: those about the whole plan, and those about each meeting. A cheat may choose them all. */
  resultBits: { plan: number; byMeeting: Map<string, number> }
}

/** `sizes` has the number of starts of each meeting, here and below. */
export const schedulesOf = (sizes: number[]): number => sizes.reduce((product, size) => product * size, 1)

/** Whether a run compares every schedule. */
export function comparesAll(sizes: number[]): boolean {
  return sizes.length <= 2 || schedulesOf(sizes) <= MOST_COMPARED
}

/** The cells of all pair tables together. */
export function cellsOf(sizes: number[]): number {
  const total = sizes.reduce((sum, size) => sum + size, 0)
  return sizes.reduce((sum, size) => sum + size * (total - size), 0) / 2
}

/** The width of an output that names one of `size` starts. */
export function valueBits(size: number): number {
  return Math.max(0, size - 1).toString(2).length
}

export function openingsOf({ meetings, search, ifNone }: ResolvedPlan): Openings {
  // With `ifNone`, a result says whether it is only the nearest, and of each meeting whether it suits all.
  const nearestBit = ifNone ? 1 : 0
  const provenBit = search === 'fixed' ? 1 : 0
  return {
    counts: search !== 'fixed' && !comparesAll(meetings.map(({ starts }) => starts.length)),
    resultBits: {
      plan: 1 + nearestBit + provenBit,
      byMeeting: new Map(meetings.map(({ id, starts }) => [id, valueBits(starts.length) + nearestBit])),
    },
  }
}

/** In all the outputs together. Nobody is given more. */
export function bitsOfResult({ resultBits }: Openings): number {
  return [...resultBits.byMeeting.values()].reduce((sum, bits) => sum + bits, resultBits.plan)
}
