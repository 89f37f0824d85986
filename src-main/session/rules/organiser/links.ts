/** The plan's links: one for all, or one for each hidden guest, and one for those nearby. */
import { InputError } from '../../../../shared/errors.ts'
import { LIMITS } from '../../../../shared/limits.ts'
import type { Overview } from '../../model/overview.ts'
import type { InvitationLink, OrganiserState } from '../../model/state.ts'
import { newToken } from '../../records/digest.ts'
import { passOf } from '../../records/keys.ts'
import { revised } from './revising.ts'

export function newLink(kind: InvitationLink['kind'], seat?: string, secret = newToken()): InvitationLink {
  return { secret, pass: passOf(secret).id, seat, kind }
}

/** Makes the links that the plan lacks, and withdraws those that it should not have. */
export function relinked(
  state: OrganiserState,
  withdrawn?: (link: InvitationLink) => boolean,
): OrganiserState {
  const { plan, organiser } = state.terms
  if (plan.hideGuests && state.announce)
    throw new InputError(
      'A plan with hidden guests cannot be announced nearby, since each guest needs their own link.',
    )
  const ids = plan.participants.map(({ id }) => id)
  const guests = ids.filter((id) => id !== organiser && !state.added.includes(id))
  const wanted: [InvitationLink['kind'], string?][] = [
    ...(plan.hideGuests ? guests.map((id): ['invitation', string] => ['invitation', id]) : []),
    ...(!plan.hideGuests || plan.open ? [['invitation'] as ['invitation']] : []),
    ...(state.announce ? [['nearby'] as ['nearby']] : []),
  ]
  const kept = state.links.filter((link) => !withdrawn?.(link))
  const links = [
    ...wanted.map(
      ([kind, seat]) => kept.find((link) => link.kind === kind && link.seat === seat) ?? newLink(kind, seat),
    ),
    ...kept.filter(({ kind, seat = '' }) => kind === 'inherited' && ids.includes(seat)),
  ]
  const passes = links.map(({ pass, seat, kind }) => ({ pass, seat, nearby: kind === 'nearby' || undefined }))
  return revised({ ...state, links }, { passes })
}

export function rotated(
  state: OrganiserState,
  { roster }: Overview,
  withdrawn: (link: InvitationLink) => boolean,
): OrganiserState {
  const asking = roster.asking.slice(0, LIMITS.participants).map(({ writer }) => writer)
  return relinked(revised(state, { asking }), withdrawn)
}
