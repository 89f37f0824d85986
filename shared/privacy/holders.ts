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
export function chooseHolders(participants: Participant[], most = 3): number[] {
  const groups = groupsOf(participants)
  return [...participants.keys()].filter((index) => groups.indexOf(groups[index]) === index).slice(0, most)
}

/** Additive shares serve one meeting among up to eight. Several meetings are affordable on them only between two. */
export function mostHolders({ meetings, search }: Pick<ResolvedPlan, 'meetings' | 'search'>): number {
  if (meetings.length === 1) return 8
  return search === 'fixed' ? 2 : 3
}

/** The holders that a new plan starts with. */
export function plannedHolders(plan: ResolvedPlan, organiser: string): Holders {
  const { protocol, holders, participants, meetings } = plan
  const named = (ids: string[], open = 0): Holders => ({ ids, open, volunteers: [] })
  if (protocol === 'psyncbb' || holders === 'all') return named(participants.map(({ id }) => id))
  const most = Math.min(3, mostHolders(plan))
  if (holders === undefined)
    return named(chooseHolders(participants, most).map((index) => participants[index].id))
  if (holders !== 'first') return named(holders)
  const takesThree = meetings.length > 1 && most === 3 && new Set(groupsOf(participants)).size > 2
  return named([organiser], takesThree ? 2 : 1)
}
