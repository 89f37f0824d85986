/** The changes to the terms that the organiser's decisions are made of. Each is a new revision. */
import type { ResolvedPlan } from '../../../../shared/plan/plan.ts'
import type { Overview } from '../../model/overview.ts'
import type { OrganiserState } from '../../model/state.ts'
import { MAX_DISMISSED, type Dismissal, type Terms } from '../../model/terms.ts'
import { same } from '../../records/digest.ts'

/** Which of the results, the Sends and the offers to hold a revision outdates. */
export type Outdates = Partial<Record<keyof Terms['since'], boolean>>

export function revised(
  state: OrganiserState,
  change: Partial<Terms>,
  outdates: Outdates = {},
): OrganiserState {
  const revision = state.terms.revision + 1
  const sinceOf = (what: keyof Outdates): number => (outdates[what] ? revision : state.terms.since[what])
  const since = { results: sinceOf('results'), sends: sinceOf('sends'), offers: sinceOf('offers') }
  const terms = { ...state.terms, ...change, since }
  if (same(terms, state.terms)) return state
  return { ...state, terms: { ...terms, revision, lastVerdict: state.decided?.at(-1)?.number ?? 0 } }
}

/**
 * Whether a change of who takes part or who holds outdates the result. Agreed times move only when the organiser asks
 * for that, also while a verdict may be on its way, so it outdates only a result of no solution.
 */
export const isOutdatedByReseating = ({ current }: Overview): boolean =>
  current?.result.status === 'no-solution'

export function isPast({ meetings }: ResolvedPlan, now: number): boolean {
  return meetings.every(({ starts }) => starts[starts.length - 1] < now)
}

export function firstTerms(
  plan: ResolvedPlan,
  organiser: string,
  seats: Terms['seats'],
  holders: Terms['holders'],
): Terms {
  return {
    revision: 0,
    since: { results: 0, sends: 0, offers: 0 },
    lastVerdict: 0,
    plan,
    organiser,
    seats,
    holders,
    passes: [],
    autoAdmit: false,
    asking: [],
    dismissed: [],
    barred: [],
    awaited: [],
    confirmed: [],
    timeless: false,
    cancelled: false,
  }
}

/** Answers a claim with no. Whoever is refused or removed is never again admitted unasked. */
export function dismissed(
  state: OrganiserState,
  peer: string,
  joinId: string,
  why: Dismissal,
): OrganiserState {
  const { terms } = state
  const others = terms.dismissed.filter((each) => each.peer !== peer)
  const bars = why === 'refused' || why === 'removed'
  const barred = bars ? [...terms.barred.filter((each) => each !== peer), peer] : terms.barred
  return revised(state, {
    dismissed: [...others, { peer, joinId, why }].slice(-MAX_DISMISSED),
    barred: barred.slice(-MAX_DISMISSED),
  })
}

/** Frees a seat. If its occupant had taken an open place, that is open again. */
export function vacated(state: OrganiserState, seat: string, outdates: Outdates = {}): OrganiserState {
  const { plan, seats, holders, newDevices } = state.terms
  const reopened = holders.map((holder) =>
    holder.open && holder.id === seat ? { open: holder.open } : holder,
  )
  return revised(
    state,
    {
      seats: seats.map((peer, index) => (plan.participants[index].id === seat ? null : peer)),
      holders: reopened,
      newDevices: newDevices?.filter((device) => device.seat !== seat),
    },
    { ...outdates, offers: !same(reopened, holders) },
  )
}
