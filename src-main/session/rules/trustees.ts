/** What an app has to do about a plan's trustees, besides the board and the run. Pure, like `next`. */
import type { RelayAccess } from '../../../shared/api/routes.ts'
import { MAX_TRUSTEES } from '../../../shared/api/trustees.ts'
import { hasTls, type PlanForTrustee } from '../../network/trustees.ts'
import type { Overview } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import { isTrustee, type OrganiserState, type SessionState } from '../model/state.ts'
import type { Trustee } from '../model/terms.ts'
import { hash } from '../records/digest.ts'

/** Both are absent for a plan without trustees. */
export interface ChosenTrustees {
  trustees?: Trustee[]
  trusteeLinks?: RelayAccess[]
}

export type TrusteeContact =
  /** Anyone's: to see over TLS that the trustee's host has that identity. */
  | { type: 'check'; trustee: Trustee }
  /** The organiser's: to hand over the plan. That is repeated whenever the trustee is away, since it may have lost it. */
  | { type: 'entrust'; trustee: Trustee; link: RelayAccess; plan: PlanForTrustee }

export function isChecked({ checkedTrustees }: SessionState, trustee: Trustee): boolean {
  return checkedTrustees?.includes(hash('trustee', trustee)) ?? false
}

export function withChecked<S extends SessionState>(state: S, trustee: Trustee): S {
  const checkedTrustees = [...(state.checkedTrustees ?? []), hash('trustee', trustee)].slice(
    -2 * MAX_TRUSTEES,
  )
  return { ...state, checkedTrustees }
}

/** An older copy of the organiser's home may know a trustee only from the terms, and so lack its secret. */
export function linkTo({ trusteeLinks }: OrganiserState, { address }: Trustee): RelayAccess {
  return trusteeLinks?.find((link) => link.address === address) ?? { address }
}

export function contactsDue(situation: Situation, overview: Overview): TrusteeContact[] {
  const { state, present, keeper, delivered } = situation
  const { terms, trustees, current, expired } = overview
  if (!terms.trustees || isTrustee(state) || state.closed || expired) return []
  if (current?.result.status === 'scheduled') return []
  return terms.trustees.flatMap((trustee, index) => {
    const contacts: TrusteeContact[] = []
    if (hasTls(trustee.address) && !isChecked(state, trustee)) contacts.push({ type: 'check', trustee })
    const isAway = !present.includes(trustee.peer) || !trustees[index].claim
    // It can open the board only once the relay has the charter that lists it.
    if (state.role === 'organiser' && isAway && keeper.relay && delivered && terms.keeper) {
      const plan = { trustee: trustee.peer, id: state.id, key: state.key, relay: terms.keeper }
      contacts.push({ type: 'entrust', trustee, link: linkTo(state, trustee), plan })
    }
    return contacts
  })
}
