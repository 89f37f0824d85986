/**
 * Whether one offers to take a holder's open place. A holder must come back for the result, so by default the place
 * goes to a guest whom the plan needs anyway. A guest can also choose it, or decline it.
 */
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { groupOf, groupsIn, isFit, type Roster } from './roster.ts'
import { isHolder, isOptional, type SeatState } from './seat-states.ts'
import type { Situation } from '../model/situation.ts'
import type { Terms } from '../model/terms.ts'

export interface OpenPlace {
  /** What tells one's organization from the other holders'. */
  group: string
  /** Whether a Send offers to take the place. */
  takes: boolean
  /** The offer is on the board, so there is no longer a choice. */
  offered: boolean
}

/** Undefined unless a place is open that one could take. `plan` has oneself in it, even before admission. */
export function openPlaceFor(
  { state, contents, own }: Situation,
  { terms, roster, plan, seats }: { terms: Terms; roster: Roster; plan: ResolvedPlan; seats: SeatState[] },
): OpenPlace | undefined {
  const { me, self, joinId, names, takesOpenPlace } = state
  const fits = (group: string | undefined): boolean =>
    isFit(group, roster.places, groupsIn(terms, plan, roster.seats, contents))
  const group = plan.hideGuests ? names.group : groupOf(terms, plan, me)
  if (group === undefined || !fits(group) || isHolder(roster.places, me)) return undefined

  // A hidden guest's organization is not known, so any of them might fit.
  const mayYetTakeIt = ({ id, sent, skipped }: SeatState): boolean =>
    id !== me &&
    !sent &&
    !skipped &&
    !isHolder(roster.places, id) &&
    (plan.hideGuests || fits(groupOf(terms, plan, id)))
  const offer = contents.of(self, 'offer')?.entry
  const offered = offer?.joinId === joinId && offer.vacancy === terms.vacancy
  const byDefault = !isOptional(plan, me) || !seats.some(mayYetTakeIt)
  return { group, offered, takes: offered || (!own.neverHolds && (takesOpenPlace ?? byDefault)) }
}
