/** A new plan, and how people get into it. */
import type { RelayAccess } from '../../../../shared/api/routes.ts'
import { planForTrustees } from '../../../../shared/api/trustees.ts'
import type { Hosting } from '../../../../shared/api/views.ts'
import { checkKnown } from '../../../../shared/plan/checks.ts'
import type { Plan } from '../../../../shared/plan/plan.ts'
import { resolvePlan } from '../../../../shared/plan/resolve.ts'
import { NO_NAMES } from '../../model/names.ts'
import type { OrganiserState } from '../../model/state.ts'
import { newToken } from '../../records/digest.ts'
import { newBoardKey } from '../../records/keys.ts'
import { masked } from '../names.ts'
import { newState } from '../new-state.ts'
import type { ChosenTrustees } from '../trustees.ts'
import { holdersFor } from './holders.ts'
import { relinked } from './links.ts'
import { firstTerms, isPast, revised } from './revising.ts'

type WaysIn = Pick<Hosting, 'announce' | 'autoAdmit'>

export function organiserState(
  given: Plan,
  me: string,
  { self, relays, now }: { self: string; relays: RelayAccess[]; now: number },
  { announce, autoAdmit }: WaysIn,
  { trustees, trusteeLinks }: ChosenTrustees = {},
): OrganiserState {
  const source = trustees ? planForTrustees(given) : given
  const resolved = resolvePlan(source)
  const salt = newToken()
  checkKnown([me], resolved.participants, 'as', 'participant')
  const { plan, names } = masked(resolved, me, salt, NO_NAMES)
  const seats = plan.participants.map(({ id }) => (id === me ? self : null))
  const terms = firstTerms(plan, me, seats, holdersFor(resolved, { me, names }, trustees))
  return relinked({
    ...newState(),
    role: 'organiser',
    id: newToken(),
    createdAt: now,
    self,
    organiserPeer: self,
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

export function withHosting(state: OrganiserState, { announce, autoAdmit }: WaysIn): OrganiserState {
  return relinked(revised({ ...state, announce }, { autoAdmit }))
}
