/** The session of a trustee. It reads the plan as a guest does and holds as any holder does, but has no user to ask. */
import type { RelayAccess } from '../../../shared/api/routes.ts'
import type { Overview } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import type { GuestState } from '../model/state.ts'
import { trusteeIn } from '../model/terms.ts'
import { hash } from '../records/digest.ts'
import { answersDigest, answersOnBoard } from './call.ts'
import { newState } from './new-state.ts'

/** What an organiser hands over. The board's charter lets the trustee in, so it needs no link. */
export interface EntrustedPlan {
  id: string
  organiserPeer: string
  key: string
  relay: RelayAccess
}

/** It has a new HPKE key, so no Send that was made for an earlier state is good for this one. */
export function trusteeState(
  { id, organiserPeer, key, relay }: EntrustedPlan,
  self: string,
  now: number,
): GuestState {
  return {
    ...newState(),
    role: 'guest',
    trustee: {},
    id,
    createdAt: now,
    self,
    organiserPeer,
    me: self,
    key,
    relays: [relay],
    organiserAddresses: [],
    links: [],
    seatRequest: {},
  }
}

/** A person who has ended a run must press Send before the next. A trustee waits for new answers, or the organiser's word. */
function withFaultUpToDate(state: GuestState, { terms, seats }: Overview): GuestState {
  if (state.fault === undefined) return state
  const faultAt = hash('fault', terms.since.results, answersDigest(answersOnBoard(seats)))
  if (state.trustee?.faultAt === undefined) return { ...state, trustee: { faultAt } }
  return state.trustee.faultAt === faultAt
    ? state
    : { ...state, trustee: {}, fault: undefined, change: undefined }
}

/** The first change that the board calls for in a trustee's state. */
export function asTrustee(
  state: GuestState,
  { contents }: Situation,
  overview: Overview | undefined,
): GuestState {
  const { self, joinId, closed } = state
  if (closed) return state
  const wasRemoved = contents
    .all('removal')
    .some(({ entry }) => entry.peer === self && entry.joinId === joinId)
  if (wasRemoved || (overview && !trusteeIn(overview.terms, self))) return { ...state, closed: 'removed' }
  if (overview?.terms.cancelled) return { ...state, closed: 'cancelled' }
  return overview ? withFaultUpToDate(state, overview) : state
}
