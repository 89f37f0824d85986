/**
 * What a `sealed` run opens, from public facts alone. The solver chooses its method by `methodOf`, so the
 * sheet and the code cannot disagree. Fewer meetings or starts never open more.
 */
import type { ResolvedPlan } from '../plan/plan.ts'

/** Up to this many schedules are all compared, which opens nothing. So are those of one or two meetings. */
export const MOST_COMPARED = 65_536
/**
 * From this many schedules, or cells in all pair tables, a run may take minutes. Both are rough, since the work
 * depends on the answers and the link.
 */
const LONG: Record<Scheme, { schedules: number; cells: number }> = {
  additive: { schedules: 1e12, cells: 1_000_000 },
  replicated: { schedules: 1e14, cells: 3_000_000 },
}

export type Search = 'exact' | 'fixed'
export type Scheme = 'additive' | 'replicated'

export interface Method {
  /** The holders search, and learn how many candidates are left at each step. */
  counts: boolean
  /**
   * Only where a run may take minutes: the holders learn whether a first schedule is plainly the best. If so
   * the run ends there, which shows in its time and traffic.
   */
  shortcut: boolean
}

export interface Openings extends Method {
  /** In all the outputs together. Nobody is given more. */
  resultBits: number
  scheme: Scheme
}

const schedulesOf = (sizes: number[]): number => sizes.reduce((product, size) => product * size, 1)

/** Whether a run compares every schedule. `sizes` has the number of starts of each meeting. */
export function comparesAll(sizes: number[]): boolean {
  return sizes.length <= 2 || schedulesOf(sizes) <= MOST_COMPARED
}

/** The method of an exact plan. */
export function methodOf(sizes: number[], scheme: Scheme): Method {
  return {
    counts: !comparesAll(sizes),
    shortcut: schedulesOf(sizes) >= LONG[scheme].schedules || cellsOf(sizes) >= LONG[scheme].cells,
  }
}

/** The cells of all pair tables together. */
export function cellsOf(sizes: number[]): number {
  const total = sizes.reduce((sum, size) => sum + size, 0)
  return sizes.reduce((sum, size) => sum + size * (total - size), 0) / 2
}

/** Replicated shares are much faster, but two of three holders can read them: only an exact search uses them. */
export function schemeOf(meetings: number, holders: number, search: Search = 'exact'): Scheme {
  return search === 'exact' && meetings > 1 && holders === 3 ? 'replicated' : 'additive'
}

/** The width of an output that names one of `size` starts. */
export function valueBits(size: number): number {
  return Math.max(0, size - 1).toString(2).length
}

export function openingsOf(plan: ResolvedPlan, holders: number): Openings {
  const sizes = plan.meetings.map(({ starts }) => starts.length)
  // Whether there is a schedule; with `ifNone`, whether there is a nearest one, and which meetings suit all.
  const flags = plan.ifNone ? 2 + sizes.length : 1
  const resultBits = sizes.reduce((sum, size) => sum + valueBits(size), flags)
  // A fixed plan has one more output: whether its result is proven.
  if (plan.search === 'fixed')
    return { counts: false, shortcut: false, resultBits: resultBits + 1, scheme: 'additive' }
  const scheme = schemeOf(sizes.length, holders)
  return { ...methodOf(sizes, scheme), resultBits, scheme }
}
