/**
 * Whether one offers to take a holder's open place. A holder must come back for the result, so by default the place
 * goes to a guest whom the plan needs anyway. A guest can also choose it, or decline it.
 */
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import type { OpenPlace, Seating } from '../model/overview.ts'
import type { SeatState } from '../model/seats.ts'
import type { Situation } from '../model/situation.ts'
import { groupOf, groupsIn, isFit, isHolder } from './places.ts'
import { isOptional } from './seat-states.ts'

/** Undefined unless a place is open that one could take. `plan` has oneself in it, even before admission. */
export function openPlaceFor(
  { state, contents, own }: Situation,
  { terms, roster, seats }: Seating,
  plan: ResolvedPlan,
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
  const offered = offer?.joinId === joinId && offer.since === terms.since.offers
  const byDefault = !isOptional(plan, me) || !seats.some(mayYetTakeIt)
  return { group, offered, takes: offered || (!own.neverHolds && (takesOpenPlace ?? byDefault)) }
}
