/** What the board tells a participant, as changes to their own state. Each returns the same state if there is none. */
import { InputError } from '../../../shared/errors.ts'
import { ticketFor } from '../../network/ticket.ts'
import type { Overview } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import { isOnlyLooking, type GuestState, type OrganiserState, type SessionState } from '../model/state.ts'
import { seatOf } from '../model/terms.ts'
import { same } from '../records/digest.ts'
import { boardOf } from '../records/keys.ts'
import { asTrustee } from './as-trustee.ts'
import { withKeyErased } from './ending.ts'
import { withGuestsChoices, withMailInTerms } from './mail-choices.ts'
import { withTimesPassedOn } from './new-device.ts'
import { relinked } from './organiser/links.ts'
import { pinRoster } from './organiser/pinning.ts'
import { revised } from './organiser/revising.ts'
import { withUnseenResultSettled } from './outcomes.ts'
import { seated, withoutTakenSeat } from './seating.ts'
import { withSendUpToDate } from './send/posting.ts'
import { withPublishedCounts } from './send/uses.ts'

/** The board's key and one's own names, from the door of the newest link that has one. */
function withBoardKey(state: GuestState, { contents }: Situation): GuestState {
  const doors = state.links.flatMap(
    ({ secret }) => contents.all('door').find((door) => door.secret === secret) ?? [],
  )
  const { key = state.key, names = state.names } = doors.at(-1)?.entry ?? {}
  if (state.key !== undefined && key !== state.key) return state
  return key === state.key && same(names, state.names) ? state : { ...state, key, names }
}

/** Terms never go back: old ones shown again would revive what has lapsed. Two copies of a home can write one revision. */
function withNewerTerms(state: GuestState, { contents }: Situation): GuestState {
  const terms = contents.of(state.organiserPeer, 'terms')?.entry.terms
  if (!terms || terms.revision < (state.terms?.revision ?? -1) || same(terms, state.terms)) return state
  return withUnseenResultSettled({ ...state, terms })
}

/** The organiser's own terms are ahead of this copy of the home only if another copy wrote them. Its links then hold. */
function withOtherCopysTerms(state: OrganiserState, { contents }: Situation): OrganiserState {
  const terms = contents.of(state.self, 'terms')?.entry.terms
  if (!terms || terms.revision < state.terms.revision || same(terms, state.terms)) return state
  const links = state.links.filter(({ pass }) => terms.passes.some((each) => each.pass === pass))
  return relinked({ ...state, terms, links, closed: terms.cancelled ? 'cancelled' : state.closed })
}

/** The relay that the organiser has reached goes into the terms, with a ticket that lets the guests in. */
function withRelayReached(state: OrganiserState, { keeper: { relay } }: Situation): OrganiserState {
  if (!relay) return state
  const { address, token } = relay
  const keeper = { address, token: token && ticketFor(token, boardOf(state)) }
  if (same(keeper, state.terms.keeper)) return state
  const relays = [...state.relays.filter((each) => each.address !== address), { address, token }]
  return revised({ ...state, relays }, { keeper })
}

/** An organiser who keeps the board and no longer knows it has deleted the plan. */
function isDeleted({ self, terms }: GuestState, { keeper }: Situation): boolean {
  return keeper.deniedBy === 'organiser' && terms !== undefined && terms.seats.includes(self) && !terms.keeper
}

function dismissalOf(
  state: GuestState,
  situation: Situation,
  overview: Overview | undefined,
): GuestState['closed'] {
  const { contents } = situation
  const { self, joinId, terms, me } = state
  if (contents.all('removal').some(({ entry }) => entry.peer === self && entry.joinId === joinId))
    return 'removed'
  if (!terms || !overview) return undefined
  if (terms.cancelled) return 'cancelled'
  // A result outlives the plan's deletion.
  if (isDeleted(state, situation) && !overview.current && !state.beforeBoard?.unseen) return 'cancelled'
  const occupant = overview.roster.seats.find(({ id }) => id === me)?.peer
  if (terms.newDevices?.some(({ peer, from }) => from === self && peer === occupant)) return 'moved'
  const said = terms.dismissed.find((each) => each.peer === self && each.joinId === joinId)?.why
  if (said || terms.seats.includes(self)) return said
  // While the seat is only claimed by another, the organiser may still give it to this guest.
  const why = overview.roster.turnedAway.find(
    ({ claim }) => claim.writer === self && claim.entry.joinId === joinId,
  )?.why
  return why === 'taken' && !seatOf(terms, me) ? undefined : why
}

/** A kept invitation takes its seat by itself if there is no choice to make. */
function withOnlySeat(state: GuestState, overview: Overview, situation: Situation): GuestState {
  if (!state.seatRequest.settled) return state
  try {
    return seated(state, overview, situation)
  } catch (error) {
    if (error instanceof InputError) return state
    throw error
  }
}

function asGuest(state: GuestState, situation: Situation, overview: Overview | undefined): GuestState {
  if (state.closed) {
    const heard = situation.delivered && situation.contents.of(state.self, 'claim')?.entry.left
    return state.leaveNotice && (heard || isDeleted(state, situation))
      ? { ...state, leaveNotice: undefined }
      : state
  }
  const closed = dismissalOf(state, situation, overview)
  if (closed) return { ...state, closed }
  if (!overview) return state
  if (state.me === '') return withOnlySeat(state, overview, situation)
  return isOnlyLooking(state)
    ? withoutTakenSeat(state, overview)
    : withTimesPassedOn(state, situation, overview)
}

/** The first change that is due. */
export function caughtUp(situation: Situation, overview: Overview | undefined): SessionState {
  const { state } = situation
  const isOpen = overview !== undefined && !state.closed
  const ofRole: (() => SessionState)[] =
    state.role === 'guest'
      ? [
          () => withBoardKey(state, situation),
          () => withNewerTerms(state, situation),
          () => (state.trustee ? asTrustee : asGuest)(state, situation, overview),
        ]
      : [
          () => withOtherCopysTerms(state, situation),
          () => withRelayReached(state, situation),
          () => (isOpen ? pinRoster(state, situation, overview) : state),
          () => (isOpen ? withGuestsChoices(state, situation, overview) : state),
          () => (isOpen ? withMailInTerms(state) : state),
        ]
  const steps = [
    ...ofRole,
    () => withPublishedCounts(state, situation),
    () => (isOpen ? withSendUpToDate(state, situation, overview) : state),
    () => withKeyErased(state, situation),
  ]
  for (const step of steps) {
    const next = step()
    if (next !== state) return next
  }
  return state
}
