/** A warning, from the public plan alone, before a search that could take minutes. */
import { cellsOf, schedulesOf } from '../privacy/openings.ts'
import type { ResolvedPlan } from './plan.ts'
import { problemOutline } from '../answers/tables.ts'

const LONG_SECONDS = 60
/** An exact plan is long from either of these. Both are rough, since the work depends on the answers and the link. */
const LONG_EXACT = { schedules: 1e12, cells: 1_000_000 }
const ADVICE = 'Anyone can stop it and keep the best schedule so far.'

/** Nothing is pruned before the fourth agent, so every choice of the first three is worked through. */
function psyncbbSeconds(plan: ResolvedPlan): number {
  const { parties, variables, bound } = problemOutline(plan)
  const unpruned = variables.filter(({ audience }) => audience[0] < Math.min(3, parties - 1))
  const branches = unpruned.reduce((product, { size }) => product * size, 1)
  // Protocol 5 hashes in proportion to the bound; Protocols 2 and 3 send in proportion to the square of the agents.
  const stepMs = 2 + bound / 200 + parties ** 2 / 50
  return (branches * Math.max(1, parties - 3) * stepMs) / 1000
}

/** Two meetings cost a comparison for each cell of their table. More cost far less a cell, since they are shortlisted. */
const longFixedCells = ({ meetings }: ResolvedPlan): number => (meetings.length <= 2 ? 1_000_000 : 3_000_000)

export function effortWarning(plan: ResolvedPlan): string | undefined {
  if (plan.protocol === 'psyncbb') {
    const seconds = psyncbbSeconds(plan)
    if (seconds < LONG_SECONDS) return undefined
    const span = seconds < 2 * 3600 ? 'minutes' : 'hours'
    return `With psyncbb, this plan may take ${span} even on a fast network. Fewer possible times or the sealed protocol would be faster. ${ADVICE}`
  }
  const sizes = plan.meetings.map(({ starts }) => starts.length)
  if (plan.search === 'fixed')
    return cellsOf(sizes) >= longFixedCells(plan)
      ? 'With this many meetings and possible times, finding a schedule may take minutes on a slow connection. Fewer possible times would be faster.'
      : undefined
  if (schedulesOf(sizes) < LONG_EXACT.schedules && cellsOf(sizes) < LONG_EXACT.cells) return undefined
  return `With this many meetings and possible times, finding the very best schedule may take minutes or longer. ${ADVICE}`
}
