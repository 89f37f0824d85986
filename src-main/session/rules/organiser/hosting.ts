/** A new plan, and how people get into it. */
import type { RelayAccess } from '../../../../shared/api/routes.ts'
import { checkKnown } from '../../../../shared/plan/checks.ts'
import type { Plan } from '../../../../shared/plan/plan.ts'
import { resolvePlan } from '../../../../shared/plan/resolve.ts'
import { planForTrustees } from '../../../../shared/api/trustees.ts'
import { newToken } from '../../records/digest.ts'
import { masked, NO_NAMES } from '../names.ts'
import { newBoardKey } from '../../records/keys.ts'
import { newState } from '../new-state.ts'
import type { OrganiserState } from '../../model/state.ts'
import type { ChosenTrustees } from '../trustees.ts'
import { relinked } from './links.ts'
import { firstTerms, isPast, placesFor, revised } from './revising.ts'

export interface Hosting {
  announce: boolean
  autoAdmit: boolean
}

export function organiserState(
  given: Plan,
  me: string,
  { self, relays, now }: { self: string; relays: RelayAccess[]; now: number },
  { announce, autoAdmit }: Hosting,
  { trustees, trusteeLinks }: ChosenTrustees = {},
): OrganiserState {
  const source = trustees ? planForTrustees(given) : given
  const resolved = resolvePlan(source)
  const salt = newToken()
  checkKnown([me], resolved.participants, 'as', 'participant')
  const { plan, names } = masked(resolved, me, salt, NO_NAMES)
  const seats = plan.participants.map(({ id }) => (id === me ? self : null))
  const terms = firstTerms(plan, me, seats, placesFor(resolved, me, names, trustees))
  return relinked({
    ...newState(),
    role: 'organiser',
    id: newToken(),
    createdAt: now,
    self,
    host: self,
    me,
    key: newBoardKey(),
    salt,
    names,
    relays,
    terms: { ...terms, trustees, autoAdmit, timeless: isPast(plan, now) },
    source,
    links: [],
    announce,
    trusteeLinks,
    added: [],
  })
}

export function withHosting(state: OrganiserState, { announce, autoAdmit }: Hosting): OrganiserState {
  return relinked(revised({ ...state, announce }, { autoAdmit }))
}
