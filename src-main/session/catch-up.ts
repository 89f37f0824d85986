/** What the board tells a participant, as changes to their own record. Each returns the same record if there is none. */
import { InputError } from '../../shared/errors.ts'
import { pinRoster } from './organiser/admitting.ts'
import { same } from './digest.ts'
import { endOf, withOutcome } from './outcomes.ts'
import { seated } from './seating.ts'
import { othersKeys, withSend } from './sending.ts'
import type { GuestState, SessionState } from './stored/state.ts'
import type { Situation, Overview } from './overview.ts'
import { seatOf, type Dismissal } from './terms.ts'
import { isHolder, recipientsOf } from './seat-states.ts'

/** The board's key and one's own names, from the door of the newest link that has one. */
function withBoardKey(state: GuestState, { contents }: Situation): GuestState {
  const doors = state.links.flatMap(
    ({ secret }) => contents.all('door').find((door) => door.secret === secret) ?? [],
  )
  const { key = state.key, names = state.names } = doors.at(-1)?.entry ?? {}
  if (state.key !== undefined && key !== state.key) return state
  return key === state.key && same(names, state.names) ? state : { ...state, key, names }
}

/** Terms only move forward: old ones shown again would revive what has lapsed. */
function withNewerTerms<R extends SessionState>(state: R, { contents }: Situation): R {
  const terms = contents.of(state.host, 'terms')?.entry.terms
  if (!terms || terms.revision <= (state.terms?.revision ?? -1)) return state
  const { release1 } = state
  if (!release1?.unseen) return { ...state, terms }
  const heard = { ...state, terms, release1: { ...release1, unseen: undefined } }
  return release1.unseen.run === terms.decidedRun ? withOutcome(heard, release1.unseen.outcome) : heard
}

function dismissalOf(
  state: GuestState,
  { contents }: Situation,
  overview: Overview | undefined,
): Dismissal | undefined {
  const { self, joinId, terms, me } = state
  if (contents.all('removal').some(({ entry }) => entry.peer === self && entry.joinId === joinId))
    return 'removed'
  if (!terms || !overview) return undefined
  if (terms.cancelled) return 'cancelled'
  const said = terms.dismissed.find((each) => each.peer === self && each.joinId === joinId)?.why
  if (said || terms.seats.includes(self)) return said
  // While the seat is only claimed by another, the organiser may still give it to this guest.
  const why = overview.roster.turnedAway.find(
    ({ claim }) => claim.writer === self && claim.entry.joinId === joinId,
  )?.why
  return why === 'taken' && !seatOf(terms, me) ? undefined : why
}

/** A kept invitation takes its seat by itself if there is no choice to make. */
function withOnlySeat(state: GuestState, overview: Overview, now: number): GuestState {
  if (state.me !== '' || !state.seatRequest.settled) return state
  try {
    return seated(state, overview, now)
  } catch (error) {
    if (error instanceof InputError) return state
    throw error
  }
}

function asGuest(state: GuestState, situation: Situation, overview: Overview | undefined): GuestState {
  if (state.closed) {
    const heard = situation.delivered && situation.contents.of(state.self, 'claim')?.entry.left
    return state.leaveNotice && (heard || situation.now >= endOf(state))
      ? { ...state, leaveNotice: undefined }
      : state
  }
  const closed = dismissalOf(state, situation, overview)
  if (closed) return { ...state, closed }
  return overview ? withOnlySeat(state, overview, situation.now) : state
}

/** Keeps the last Send up with what has become known: its holders, their keys, and how often it was used. */
function withSendUpToDate<R extends SessionState>(state: R, { delivered }: Situation, overview: Overview): R {
  const { send, ownSeat, roster } = overview
  const last = state.sends.at(-1)
  if (!last) return state
  const { runs, results } = ownSeat?.sent?.send === last.id ? ownSeat.used : last.used
  if (runs > last.used.runs || results > last.used.results) {
    const used = { runs: Math.max(runs, last.used.runs), results: Math.max(results, last.used.results) }
    return withSend({ ...state, runs: state.runs + used.runs - last.used.runs }, { used })
  }
  if (!send) return state
  // Once a place is filled, the Send is for that holder and no other. It never gains a place that it did not have.
  const offering = isHolder(send.holders, state.me) && !isHolder(roster.places, state.me)
  const isSettled = (delivered || !isHolder(roster.places, state.me)) && !offering
  if (isSettled && roster.places.length <= send.holders.length && !same(send.holders, roster.places))
    return withSend(state, { holders: roster.places })
  const keys = { ...othersKeys(state, overview), ...send.keys }
  if (!same(keys, send.keys)) return withSend(state, { keys })
  const recipients =
    isHolder(roster.places, state.me) || send.volunteer || offering ? undefined : recipientsOf(roster)
  return recipients && !send.sealedTo
    ? withSend(state, { sealedTo: recipients.map(({ peer }) => peer) })
    : state
}

/** Without its key, no envelope or result on any copy of the board can be opened by this app again. */
function withKeyErased<R extends SessionState>(state: R, { now }: Situation): R {
  const over = state.closed !== undefined || now >= endOf(state)
  return over && state.keys.private && state.terms ? { ...state, keys: { public: state.keys.public } } : state
}

/** The first change that is due. */
export function caughtUp(situation: Situation, overview: Overview | undefined): SessionState {
  const { state } = situation
  const steps: (() => SessionState)[] = [
    () => (state.role === 'guest' ? withBoardKey(state, situation) : state),
    () => withNewerTerms(state, situation),
    () => (state.role === 'guest' ? asGuest(state, situation, overview) : state),
    () =>
      state.role === 'organiser' && overview && !state.closed ? pinRoster(state, situation, overview) : state,
    () => (overview && !state.closed ? withSendUpToDate(state, situation, overview) : state),
    () => withKeyErased(state, situation),
  ]
  for (const step of steps) {
    const next = step()
    if (next !== state) return next
  }
  return state
}
