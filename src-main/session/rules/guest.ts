/** A guest's state from the first link on, and the way out of a plan. */
import { prove } from '../../board/charter.ts'
import type { Invitation } from '../../network/invitation.ts'
import { isOnlyLooking, type GuestState, type SessionState } from '../model/state.ts'
import { boardOf, passOf } from '../records/keys.ts'
import { newState } from './new-state.ts'
import { revised } from './organiser/revising.ts'

/** Older links are of use only until the newest has been tried. */
const MAX_LINKS = 3

export function linkOf(
  secret: string,
  plan: { id: string; organiserPeer: string },
  self: string,
): GuestState['links'][number] {
  return { secret, proof: prove(passOf(secret), boardOf(plan), self) }
}

export function guestState(invited: Invitation, self: string, now: number): GuestState {
  const state: GuestState = {
    ...newState(),
    role: 'guest',
    id: invited.plan,
    createdAt: now,
    self,
    organiserPeer: invited.organiserPeer,
    me: '',
    relays: [],
    organiserAddresses: [],
    links: [],
    seatRequest: {},
  }
  return redirected(state, invited)
}

/** A newer invitation to the same plan may say better where the organiser is. */
export function redirected(state: GuestState, { secret, addresses, relays }: Invitation): GuestState {
  const others = state.links.filter((link) => link.secret !== secret)
  const links = [...others, linkOf(secret, state, state.self)].slice(-MAX_LINKS)
  return { ...state, links, organiserAddresses: addresses, relays }
}

/** A guest gives up their seat, and the organiser cancels the plan. */
export function leave(state: SessionState, retry: boolean): SessionState {
  if (state.closed) return state
  if (state.role === 'organiser') return revised({ ...state, closed: 'cancelled' }, { cancelled: true })
  return { ...state, closed: 'left', leaveNotice: isOnlyLooking(state) ? undefined : { retry } }
}
