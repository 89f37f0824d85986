/** A warning, from the public plan alone, before a search that could take minutes. */
import { pairCells } from './plan-checks.ts'
import type { ResolvedPlan } from './plan.ts'
import { shapeOf } from './tables.ts'

const LONG_SECONDS = 60
/**
 * By the number of holders, the sizes past which `sealed` may take minutes: schedules to search, as a power
 * of ten, and cells to tighten. Both are rough, since the work depends on answers that are not known yet.
 */
const LONG: Record<number, { digits: number; cells: number }> = {
  2: { digits: 10, cells: 1_000_000 },
  3: { digits: 14, cells: 3_000_000 },
}
const ADVICE = 'Anyone can stop it and keep the best schedule so far.'

/** Nothing is pruned before the fourth agent, so every choice of the first three is worked through. */
function psyncbbSeconds(plan: ResolvedPlan): number {
  const { parties, variables, bound } = shapeOf(plan)
  const unpruned = variables.filter(({ audience }) => audience[0] < Math.min(3, parties - 1))
  const branches = unpruned.reduce((product, { size }) => product * size, 1)
  // Protocol 5 hashes in proportion to the bound; Protocols 2 and 3 send in proportion to the square of the agents.
  const stepMs = 2 + bound / 200 + parties ** 2 / 50
  return (branches * Math.max(1, parties - 3) * stepMs) / 1000
}

export function effortWarning(plan: ResolvedPlan): string | undefined {
  if (plan.protocol === 'psyncbb') {
    const seconds = psyncbbSeconds(plan)
    if (seconds < LONG_SECONDS) return undefined
    const span = seconds < 2 * 3600 ? 'minutes' : 'hours'
    return `With psyncbb, this plan may take ${span} even on a fast network. Fewer starts or the sealed protocol would be faster. ${ADVICE}`
  }
  const digits = plan.meetings.reduce((sum, { starts }) => sum + Math.log10(starts.length), 0)
  const long = LONG[shapeOf(plan).holders.length]
  if (digits < long.digits && pairCells(plan) < long.cells) return undefined
  return `With this many meetings and starts, finding the very best schedule may take minutes or longer. ${ADVICE}`
}
