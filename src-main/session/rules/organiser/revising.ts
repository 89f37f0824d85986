/** The changes to the terms that the organiser's decisions are made of. Each is a new revision. */
import { plannedHolders } from '../../../../shared/privacy/holders.ts'
import type { ResolvedPlan } from '../../../../shared/plan/plan.ts'
import { holdersBeside } from '../../../../shared/api/trustees.ts'
import { same } from '../../records/digest.ts'
import { personAlias, type Names } from '../names.ts'
import type { OrganiserState } from '../../model/state.ts'
import { MAX_DISMISSED, type Dismissal, type Terms, type Trustee } from '../../model/terms.ts'
import type { Overview } from '../overview.ts'

export function revised(state: OrganiserState, change: Partial<Terms>): OrganiserState {
  const terms = { ...state.terms, ...change }
  const changed = Object.entries(change).some(([key, value]) => !same(value, state.terms[key as keyof Terms]))
  return changed
    ? {
        ...state,
        terms: { ...terms, revision: terms.revision + 1, verdicts: state.decided?.at(-1)?.number ?? 0 },
      }
    : state
}

export function placesFor(
  plan: ResolvedPlan,
  organiser: string,
  names: Names,
  trustees?: Trustee[],
): Terms['holders'] {
  if (trustees) return [...holdersBeside(trustees.length, organiser), ...trustees.map(({ peer }) => peer)]
  const { ids, open } = plannedHolders(plan, organiser)
  return [...ids.map((id) => personAlias(names, id)), ...new Array<null>(open).fill(null)]
}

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
    plan,
    organiser,
    seats,
    holders,
    vacancy: 0,
    passes: [],
    autoAdmit: false,
    asking: [],
    dismissed: [],
    barred: [],
    round: 0,
    verdicts: 0,
    epoch: 0,
    awaited: [],
    confirmed: [],
    timeless: false,
    cancelled: false,
  }
}

export function dismiss(
  terms: Terms,
  peer: string,
  joinId: string,
  why: Dismissal,
): Pick<Terms, 'dismissed' | 'barred'> {
  const bars = why === 'refused' || why === 'removed'
  return {
    dismissed: [...terms.dismissed.filter((each) => each.peer !== peer), { peer, joinId, why }].slice(
      -MAX_DISMISSED,
    ),
    barred: bars
      ? [...terms.barred.filter((each) => each !== peer), peer].slice(-MAX_DISMISSED)
      : terms.barred,
  }
}

/** Frees seats. A place that its holder took by answering first is open again. */
export function vacate(
  { plan, seats, holders, vacancy, newDevices }: Terms,
  ids: string[],
): Pick<Terms, 'seats' | 'holders' | 'vacancy' | 'newDevices'> {
  const reopens = (id: string | null): boolean => plan.holders === 'first' && id !== null && ids.includes(id)
  return {
    seats: seats.map((peer, index) => (ids.includes(plan.participants[index].id) ? null : peer)),
    holders: holders.map((id) => (reopens(id) && plan.protocol === 'sealed' ? null : id)),
    vacancy: vacancy + Number(holders.some(reopens)),
    newDevices: newDevices?.filter(({ seat }) => !ids.includes(seat)),
  }
}

/**
 * The round after a change of who takes part or who holds. Agreed times move only when the organiser asks for that,
 * so it stays the same, also while a verdict may be on its way. Only a result of no solution is outdated by the change.
 */
export function roundAfterReseating({ terms, current }: Overview): number {
  return terms.round + Number(current?.result.status === 'no-solution')
}
