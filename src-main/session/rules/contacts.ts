/** From a situation to whom the shell should reach: the board's keepers, and the other runners. Pure, like `next`. */
import type { RelayAccess } from '../../../shared/api/routes.ts'
import type { Proof } from '../../board/charter.ts'
import { CIRCUIT } from '../../network/address.ts'
import { runnersOf, type Proposal } from '../model/entries.ts'
import type { Overview } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import { isTrustee } from '../model/state.ts'
import type { Readiness } from './handshake.ts'
import { isInformed } from './seat-states.ts'
import { mayRun } from './send/standing.ts'

/** Where the board may be found. */
export interface BoardLocation {
  relays: RelayAccess[]
  /** Whether those relays may be given the board if they have none. */
  mayFound: boolean
  /** Absent if the organiser's app is not to be tried. */
  organiserAddresses?: string[]
  proofs: Proof[]
  /** Nothing is waited for, so a board that is away is tried only now and then. */
  resting: boolean
  /** For an organiser with no relay: the guests to call back, with their addresses. */
  absent: Map<string, string[]>
}

function addressesOf({ state, contents }: Situation, peer: string): string[] {
  // A trustee is a server inside someone's network, so it dials no address that a board gives.
  if (isTrustee(state)) return state.relays.map(({ address }) => address + CIRCUIT)
  return contents.of(peer, 'status')?.entry.addresses ?? state.beforeBoard?.peers[peer]?.addresses ?? []
}

export function boardLocationOf(
  situation: Situation,
  overview: Overview | undefined,
  own: RelayAccess[],
): BoardLocation {
  const { state, present } = situation
  const keeper = state.terms?.keeper
  const resting =
    state.closed !== undefined || overview?.expired || overview?.current?.result.status === 'scheduled'
  if (isTrustee(state))
    return { relays: state.relays, mayFound: true, proofs: [], resting: false, absent: new Map() }
  if (state.role === 'guest')
    return {
      relays: keeper ? [keeper] : state.relays,
      mayFound: keeper !== undefined,
      organiserAddresses: [
        ...new Set([...state.organiserAddresses, ...addressesOf(situation, state.organiserPeer)]),
      ],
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
    const told = resting && isInformed(state, overview?.current, seat)
    return peer !== undefined && addresses.length > 0 && !told ? [[peer, addresses] as const] : []
  })
  return {
    relays: keeper ? [...(kept.length > 0 ? kept : [keeper]), ...(moved ? own : [])] : known,
    mayFound: true,
    proofs: [],
    resting,
    absent: new Map(absent),
  }
}

export function readinessOf(
  situation: Situation,
  overview: Overview,
  proposal: Proposal | undefined,
): Readiness | undefined {
  const { state, contents, present } = situation
  const { prepared, decided = [], closed, self } = state
  // A run goes on whatever others write meanwhile, but not once one's own Send is gone.
  if (closed || !mayRun(state, overview)) return undefined
  const others = proposal ? runnersOf(proposal).filter((peer) => peer !== self && present.includes(peer)) : []
  const signed = prepared?.part.call
  // A restored home has forgotten what it signed, but the board has not.
  const onBoard = contents
    .all('verdict')
    .flatMap(({ writer, entry }) => (writer === self ? entry.call.number : []))
  return {
    terms: overview.terms,
    proposal,
    online: new Map(others.map((peer) => [peer, addressesOf(situation, peer)])),
    number: Math.max(
      overview.terms.lastVerdict,
      signed?.number ?? 0,
      decided.at(-1)?.number ?? 0,
      ...onBoard,
    ),
    signed: signed?.run,
    pending: signed !== undefined && !decided.some(({ number }) => number === signed.number),
  }
}
