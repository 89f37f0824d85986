/** A plan's hard rules, as the room that each two meetings need between them. */
import type { ResolvedPlan } from './plan.ts'
import { MINUTE } from '../time/time.ts'

/**
 * `lead[i][j]` is how long after the start of meeting i meeting j may start, if i goes first: Infinity
 * where i may not go first, and undefined (both ways) where the two are free of each other.
 */
export type Leads = (number | undefined)[][]

export function leadsOf({ meetings, rules }: ResolvedPlan): Leads {
  const leads: Leads = meetings.map(() => meetings.map(() => undefined))
  const separate = (i: number, j: number, gap: number): void => {
    leads[i][j] = Math.max(leads[i][j] ?? 0, (meetings[i].minutes + gap) * MINUTE)
  }
  meetings.forEach((one, i) =>
    meetings.forEach((other, j) => {
      if (i !== j && one.required.some((id) => other.required.includes(id))) separate(i, j, 0)
    }),
  )
  for (const rule of rules) {
    const listed = rule.meetings.map((id) => meetings.findIndex((meeting) => meeting.id === id))
    listed.forEach((i, position) => {
      for (const j of listed.slice(position + 1)) {
        separate(i, j, rule.gap)
        separate(j, i, rule.kind === 'before' ? Infinity : rule.gap)
      }
    })
  }
  return leads
}

/** The index of the first of `sorted` that is `least` or more. */
export function firstFrom(sorted: ArrayLike<number>, least: number): number {
  let low = 0
  let high = sorted.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (sorted[middle] < least) low = middle + 1
    else high = middle
  }
  return low
}

/** Comparisons of partial schedules, after which the question is left to the solver. About a second. */
const PATIENCE = 30_000_000

/**
 * Whether the rules alone leave a schedule. Any schedule puts the meetings in some order, and in that
 * order the earliest possible starts are as good as any; so this tries orders, not starts.
 */
export function canBeMet(plan: ResolvedPlan): boolean {
  const leads = leadsOf(plan)
  const deadEnds = new Map<number, number[][]>()
  let work = 0

  const completes = (left: number[], earliest: number[]): boolean => {
    if (left.length === 0 || work > PATIENCE) return true
    const starts = left.map((m, k) => {
      const candidates = plan.meetings[m].starts
      return candidates[firstFrom(candidates, earliest[k])]
    })
    if (starts.some((start) => start === undefined)) return false
    const key = left.reduce((set, m) => set | (1 << m), 0)
    const failed = deadEnds.get(key) ?? []
    work += failed.length + 50
    if (failed.some((known) => known.every((start, k) => start <= starts[k]))) return false
    const found = left.some((next, position) => {
      const after = left.map((m, k) => Math.max(starts[k], starts[position] + (leads[next][m] ?? -Infinity)))
      const others = (_: number, k: number): boolean => k !== position
      return completes(left.filter(others), after.filter(others))
    })
    failed.push(starts)
    deadEnds.set(key, failed)
    return found
  }

  const all = [...plan.meetings.keys()]
  return completes(
    all,
    all.map(() => -Infinity),
  )
}
