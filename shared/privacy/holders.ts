/** Who computes under `sealed`, as far as the plan alone says. */
import type { Participant, ResolvedPlan } from '../plan/plan.ts'
import type { Holders } from '../api/views.ts'

/** What one Send covers. Each result can show a cheat as many bits as it holds. */
export const RESULTS_PER_SEND = 3
export const CUTS_PER_SEND = 5

/** "Acme  Ltd" and "ACME Ltd" are one organization: counting them as two would give it two of three shares. */
export function organizationOf({ organization }: Pick<Participant, 'organization'>): string {
  return organization.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ')
}

/** Each participant's organization. Where all belong to one, each counts as their own. */
export function groupsOf(participants: Participant[]): string[] {
  const organizations = participants.map(organizationOf)
  return new Set(organizations).size > 1 ? organizations : participants.map(({ id }) => id)
}

/** The first-listed member of each organization, up to `most`. */
export function chooseHolders(participants: Participant[], most: number): number[] {
  const groups = groupsOf(participants)
  return [...participants.keys()].filter((index) => groups.indexOf(groups[index]) === index).slice(0, most)
}

/** The fixed search is between two. Several meetings are slow with three, and one meeting is quick with many. */
export function mostHolders({ meetings, search }: Pick<ResolvedPlan, 'meetings' | 'search'>): number {
  if (meetings.length === 1) return 8
  return search === 'fixed' ? 2 : 3
}

export const isHeldByAll = ({ protocol, holders }: ResolvedPlan): boolean =>
  protocol === 'psyncbb' || holders === 'all'

/** The holders that a new plan starts with. */
export function plannedHolders(plan: ResolvedPlan, organiser: string): Holders {
  const { holders, participants, meetings } = plan
  const named = (ids: string[], open = 0): Holders => ({ ids, open, volunteers: [] })
  if (isHeldByAll(plan)) return named(participants.map(({ id }) => id))
  if (Array.isArray(holders)) return named(holders)
  if (holders === 'first') return named([organiser], 1)
  const chosen = chooseHolders(participants, meetings.length === 1 ? 3 : 2)
  return named(chosen.map((index) => participants[index].id))
}
