/** From a situation to whom the shell should reach: the board's keepers, and the other runners. Pure, like `next`. */
import type { RelayAccess } from '../../shared/connection.ts'
import { ticketFor } from '../network/ticket.ts'
import { runnersOf, type Proposal } from './call.ts'
import { same } from './digest.ts'
import { revised } from './organiser/revising.ts'
import type { SessionState } from './stored/state.ts'
import type { Situation, Overview } from './overview.ts'
import { isInformed } from './waiting.ts'
import type { Access, BoardLocation } from './shell/access.ts'
import type { Readiness } from './shell/runs.ts'

function addressesOf({ state, contents }: Situation, peer: string): string[] {
  return contents.of(peer, 'status')?.entry.addresses ?? state.release1?.peers[peer]?.addresses ?? []
}

export function boardLocationOf(
  situation: Situation,
  overview: Overview | undefined,
  own: RelayAccess[],
): BoardLocation {
  const { state, present } = situation
  const keeper = state.terms?.keeper
  const resting = state.closed !== undefined || overview?.current?.result.status === 'scheduled'
  if (state.role === 'guest')
    return {
      relays: keeper ? [keeper] : state.relays,
      mayFound: keeper !== undefined,
      hostAddresses: [...new Set([...state.hostAddresses, ...addressesOf(situation, state.host)])],
      proofs: state.links.map(({ proof }) => proof),
      resting,
      absent: new Map(),
    }

  // The board stays where it is while the organiser still uses that relay, so that it is not split between two.
  const known = [...own, ...state.relays]
  const kept = known.filter(({ address }) => address === keeper?.address).slice(0, 1)
  const moved = own.length > 0 && !own.some(({ address }) => address === keeper?.address)
  const absent = (keeper || state.closed ? [] : (overview?.seats ?? [])).flatMap((seat) => {
    const { peer } = seat
    const addresses = peer === undefined || present.includes(peer) ? [] : addressesOf(situation, peer)
    const told = resting && overview && isInformed(state, overview, seat)
    return peer !== undefined && addresses.length > 0 && !told ? [[peer, addresses] as const] : []
  })
  return {
    relays: keeper ? [...(kept.length > 0 ? kept : [keeper]), ...(moved ? own : [])] : known,
    mayFound: true,
    hostAddresses: [],
    proofs: [],
    resting,
    absent: new Map(absent),
  }
}

/** What reaching a keeper, or being turned away by one, changes in the record. */
export function heardOfBoard(
  { state, contents }: Situation,
  overview: Overview | undefined,
  access: Access,
  board: string,
): SessionState {
  if (state.role === 'organiser') {
    const { address, token } = access.relayReached ?? {}
    if (address === undefined) return state
    const keeper = { address, token: token && ticketFor(token, board) }
    if (same(keeper, state.terms.keeper)) return state
    const relays = [...state.relays.filter((relay) => relay.address !== address), { address, token }]
    return revised({ ...state, relays }, { keeper })
  }
  // An organiser who keeps the board and no longer knows it has deleted the plan. A result outlives that.
  const forgotten =
    access.deniedBy === 'organiser' && state.terms?.seats.includes(state.self) && !state.terms.keeper
  if (!forgotten) return state
  if (state.closed) return state.leaveNotice ? { ...state, leaveNotice: undefined } : state
  const removed = contents.all('removal').some(({ entry }) => entry.peer === state.self)
  return removed || overview?.current || state.release1?.unseen ? state : { ...state, closed: 'cancelled' }
}

export function readinessOf(
  situation: Situation,
  overview: Overview,
  proposal: Proposal | undefined,
): Readiness | undefined {
  const { state, present } = situation
  const { prepared, decided = [], closed, self } = state
  // A run goes on whatever others write meanwhile, but not once one's own Send is gone.
  if (closed || !overview.send) return undefined
  const others = proposal ? runnersOf(proposal).filter((peer) => peer !== self && present.includes(peer)) : []
  const signed = prepared?.part.call
  return {
    terms: overview.terms,
    proposal,
    online: new Map(others.map((peer) => [peer, addressesOf(situation, peer)])),
    number: Math.max(overview.terms.verdicts, signed?.number ?? 0, decided.at(-1)?.number ?? 0),
    signed: signed?.run,
    pending: signed !== undefined && !decided.some(({ number }) => number === signed.number),
  }
}
