/**
 * From a Problem to the paper's model. Party k - 1 is agent A_k, with one variable X_k. Those in one
 * audience are tied by a public equality rule, and an agent in no audience has the one value 0.
 */
import { InputError } from '../../../shared/errors.ts'
import type { Problem } from '../../../shared/answers/problem.ts'

export interface Agent {
  /** The problem's variable that X_k stands for. */
  variable: number | undefined
  size: number
  /** The number of the first agent in its audience: the one who chooses, and whom the rest follow. */
  leader: number
}

/** A_k stands at k - 1, as X_k's value does in a CPA. */
export function agentsOf({ parties, variables }: Problem): Agent[] {
  const agents = Array.from({ length: parties }, (_, at): Agent => ({
    variable: undefined,
    size: 1,
    leader: at + 1,
  }))
  variables.forEach(({ size, audience }, variable) => {
    for (const party of audience) {
      if (agents[party].variable !== undefined)
        throw new InputError(
          `protocol: P-SyncBB gives each participant one variable, but participant ${party + 1} attends two meetings. Use sealed`,
        )
      agents[party] = { variable, size, leader: audience[0] + 1 }
    }
  })
  return agents
}

/** How many values each agent can choose from, going by public facts alone. */
export function freedom(agents: Agent[]): number[] {
  return agents.map(({ size, leader }, at) => (leader === at + 1 ? size : 1))
}
