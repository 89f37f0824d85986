/** Which seats a guest's links open, and the choice of one. */
import type { Preview } from '../../../shared/api/views.ts'
import { quoted } from '../../../shared/checked.ts'
import { InputError } from '../../../shared/errors.ts'
import { LIMITS } from '../../../shared/limits.ts'
import type { Participant } from '../../../shared/plan/plan.ts'
import { organizationOf } from '../../../shared/privacy/holders.ts'
import type { Overview } from '../model/overview.ts'
import type { Seat } from '../model/seats.ts'
import type { Situation } from '../model/situation.ts'
import type { GuestState } from '../model/state.ts'
import { canMove, passOfClaim } from './admission.ts'
import { aliasOf, personAlias } from './names.ts'
import { isListOpen } from './open-list.ts'
import { isHolder } from './places.ts'

export function previewOf(
  state: GuestState,
  { terms, roster, shown, seats }: Overview,
  now: number,
): Preview {
  const own = terms.seats.indexOf(state.self)
  const mayTake = (seat: string, added?: number): boolean =>
    state.links.some(({ proof }) => passOfClaim(terms, { proof, seat, added }))
  const isFree = ({ id, peer }: Seat, index: number): boolean =>
    own >= 0 ? index === own : (!peer || peer === state.self) && mayTake(id)
  const hasAnswer = ({ peer }: Seat): boolean => seats.some((each) => each.peer === peer && each.sent)
  const mayAskFor = ({ id, peer }: Seat): boolean =>
    own < 0 &&
    peer !== undefined &&
    peer !== state.self &&
    canMove(terms, id) &&
    // An open place that was taken while the organiser was away is not in the terms yet.
    !isHolder(roster.places, id) &&
    mayTake(id)
  return {
    id: state.id,
    title: shown.title,
    organiser: shown.participants[roster.seats.findIndex(({ id }) => id === terms.organiser)],
    seats: roster.seats.flatMap((seat, index) => (isFree(seat, index) ? shown.participants[index] : [])),
    taken: roster.seats.flatMap((seat, index) => (mayAskFor(seat) ? shown.participants[index] : [])),
    others: roster.seats.flatMap((seat, index) =>
      seat.peer && !isFree(seat, index) && seat.id !== terms.organiser && mayTake(seat.id)
        ? { id: shown.participants[index].id, answered: hasAnswer(seat) }
        : [],
    ),
    open: own < 0 && isListOpen(terms, now) && roster.seats.length < LIMITS.participants && mayTake('', now),
    plan: shown,
  }
}

/** Takes the seat that the state asks for. Throws an InputError if that is not to be had. */
export function seated(asking: GuestState, overview: Overview, { now }: Situation): GuestState {
  const state = { ...asking, knownVersion: overview.ownVersion }
  const preview = previewOf(state, overview, now)
  const { seats, taken, open } = preview
  const { as, name, organization, newDevice } = state.seatRequest
  const choices = newDevice ? [...seats, ...taken] : seats
  const hasNoChoice = as === undefined && !open && choices.length === 1
  const seat = hasNoChoice ? choices[0] : choices.find(({ id }) => id === as)
  if (!seat) {
    checkMayAddOneself(state, overview, preview)
    return withOneselfAdded(state, preview.organiser, overview, now)
  }
  const who =
    name === undefined ? { name: seat.name, organization: seat.organization } : { name, organization }
  const seatRequest = { ...state.seatRequest, newDevice: taken.includes(seat) || undefined }
  return { ...state, me: personAlias(state.names, seat.id), who, seatRequest }
}

function checkMayAddOneself(
  { seatRequest }: GuestState,
  { shown }: Overview,
  { seats, taken, open }: Preview,
): void {
  const { as, name, newDevice } = seatRequest
  const isListed = shown.participants.some(({ id }) => id === as)
  if (newDevice && isListed)
    throw new InputError(
      `The seat ${quoted(as)} cannot move to a new device. If it is a holder’s, ask the organiser to replace that holder first.`,
    )
  if (!open || isListed) {
    const free = `Free seats: ${seats.map(({ id }) => id).join(', ') || 'none'}`
    if (as === undefined) throw new InputError(`Choose a seat. ${free}`)
    const closed = shown.open && !open ? ' Its list takes no more names.' : ''
    const reason = taken.some(({ id }) => id === as) ? ({ code: 'seat-taken' } as const) : undefined
    throw new InputError(`The plan has no free seat ${quoted(as)}.${closed} ${free}`, { reason })
  }
  if (as === undefined && name === undefined)
    throw new InputError('Give your name, to add yourself to the plan.')
}

function withOneselfAdded(
  state: GuestState,
  organiser: Participant,
  { plan }: Overview,
  now: number,
): GuestState {
  const { as, name, organization } = state.seatRequest
  const alias = aliasOf(state.keys.private ?? '', 'self')
  const id = as ?? alias
  const person = { id, name: name ?? id, organization: organization ?? name ?? id }
  const added = { ...state, added: now, who: { name: person.name, organization: person.organization } }
  if (!plan.hideGuests) return { ...added, me: id }
  const group = organizationOf(person) === organizationOf(organiser) ? undefined : alias
  return { ...added, me: alias, names: { people: [[alias, person]], meetings: [], group } }
}

/** Someone who has claimed nothing chooses again if another device has taken their seat meanwhile. */
export function withoutTakenSeat(state: GuestState, { roster }: Overview): GuestState {
  const occupant = roster.seats.find(({ id }) => id === state.me)?.peer
  const isGone = state.added === undefined && !roster.seats.some(({ id }) => id === state.me)
  const isTaken = occupant !== undefined && occupant !== state.self
  return isTaken || isGone ? { ...state, me: '', who: undefined, seatRequest: {} } : state
}
