/** The organiser's answers to guests' claims, and what the organiser writes into the terms of what guests have done. */
import { InputError } from '../../../shared/errors.ts'
import type { RequestView } from '../../../shared/views.ts'
import { personId } from '../names.ts'
import { dismiss, revised, vacate } from './revising.ts'
import { readIntroduction, type Introduction } from '../records/introduction.ts'
import { isListOpen, participantOf, passOfClaim, withAttendee } from '../roster.ts'
import type { OrganiserState } from '../stored/state.ts'
import type { Situation, Overview } from '../overview.ts'
import { seatOf } from '../terms.ts'

interface Request extends RequestView {
  joinId: string
  /** The seat's id on the board, and whether it is a new one. */
  alias: string
  adds: boolean
}

function introductionOf({ contents, opened }: Situation, peer: string): Introduction | undefined {
  const item = contents.of(peer, 'introduction')
  const current = item && item.entry.joinId === contents.of(peer, 'claim')?.entry.joinId
  return current ? readIntroduction(opened.get(item.id)) : undefined
}

/** Those who wait to be admitted, once they have said who they are. */
export function requestsOf(
  state: OrganiserState,
  situation: Situation,
  { terms, roster }: Overview,
): Request[] {
  const release1 = state.release1?.requests ?? []
  const claimed = roster.asking.flatMap(({ writer: peer, entry }): Request[] => {
    const { joinId, seat: alias, added } = entry
    const introduced = introductionOf(situation, peer)
    const who = entry.who ?? introduced
    if (!who) return []
    const seat = added === undefined ? personId(state.names, alias) : (introduced?.id ?? alias)
    const invited =
      release1.find((each) => each.joinId === joinId)?.invited ?? !passOfClaim(terms, entry)?.nearby
    return [
      {
        peer,
        seat,
        name: who.name,
        organization: who.organization,
        invited,
        joinId,
        alias,
        adds: added !== undefined,
      },
    ]
  })
  const waiting = release1.filter(
    ({ peer, seat }) =>
      !situation.contents.of(peer, 'claim') &&
      seatOf(terms, seat) === null &&
      !terms.dismissed.some((each) => each.peer === peer),
  )
  return state.closed
    ? []
    : [...claimed, ...waiting.map((each) => ({ ...each, alias: each.seat, adds: false }))]
}

function requestBy(peer: string, requests: Request[]): Request {
  const request = requests.find((each) => each.peer === peer)
  if (!request) throw new InputError('That request is no longer open.')
  return request
}

export function admit(state: OrganiserState, peer: string, requests: Request[]): OrganiserState {
  const { alias, adds, name, organization } = requestBy(peer, requests)
  const { plan, seats } = state.terms
  if (!adds)
    return revised(state, {
      seats: seats.map((each, index) => (plan.participants[index].id === alias ? peer : each)),
    })
  const person = participantOf(plan, { seat: alias, who: { name, organization } })
  return revised(
    { ...state, added: [...state.added, alias] },
    { plan: withAttendee(plan, person), seats: [...seats, peer] },
  )
}

export function refuse(state: OrganiserState, peer: string, requests: Request[]): OrganiserState {
  return revised(state, dismiss(state.terms, peer, requestBy(peer, requests).joinId, 'refused'))
}

/** Hidden guests who added themselves get the names that they gave. An id that is in use stays a placeholder. */
function withGivenNames(
  state: OrganiserState,
  situation: Situation,
  { seats, shown }: Overview,
): OrganiserState {
  if (!shown.hideGuests) return state
  for (const { id: alias, peer = '' } of seats) {
    const unnamed = state.added.includes(alias) && !state.names.people.some(([each]) => each === alias)
    const who = unnamed && introductionOf(situation, peer)
    if (!who) continue
    const id = shown.participants.some((each) => each.id === who.id) ? alias : who.id
    const person = { id, name: who.name, organization: who.organization ?? who.name }
    return { ...state, names: { ...state.names, people: [...state.names.people, [alias, person]] } }
  }
  return state
}

/** If the plan waits for nothing but a second holder, nobody fit will come. The first who has answered takes the place. */
function lastResort(
  { terms, seats, roster, current }: Overview,
  { present, now }: Situation,
): string | undefined {
  const known = roster.places.filter((place) => place !== null)
  const waits = seats.some(
    ({ answerState, skipped }) => !skipped && answerState !== 'ready' && answerState !== 'unsealed',
  )
  if (known.length >= 2 || waits || current || isListOpen(terms, now)) return undefined
  const fit = seats.filter(
    ({ answerState, role }) =>
      answerState === 'unsealed' || (role === 'volunteer' && answerState === 'ready'),
  )
  return (fit.find(({ peer = '' }) => present.includes(peer)) ?? fit.at(0))?.id
}

/** Writes the roster into the terms, so that it no longer depends on the board's order. */
export function pinRoster(state: OrganiserState, situation: Situation, overview: Overview): OrganiserState {
  const { terms, roster, shown, current } = overview
  const { plan, seats, places } = roster
  const leavers = terms.seats.flatMap((peer, index) => {
    const claim =
      peer === null || seats[index].peer === peer ? undefined : situation.contents.of(peer, 'claim')
    return claim ? { claim, seat: seats[index].id, name: shown.participants[index].name } : []
  })
  if (leavers.length > 0) {
    const [{ claim, seat, name }] = leavers
    const departed = claim.entry.left?.retry ? state.departed : { seat, name }
    const change = {
      ...vacate(terms, [seat]),
      ...dismiss(terms, claim.writer, claim.entry.joinId, 'left'),
    }
    return revised({ ...state, departed }, change)
  }

  const holders =
    plan.protocol === 'psyncbb' ? seats.map(({ id }) => id) : places.map((place) => place?.id ?? null)
  const second = lastResort(overview, situation)
  if (second !== undefined) holders[holders.indexOf(null)] = second
  // A third who has not come by the time of a result is not taken on afterwards.
  const whole = current && holders.filter((id) => id !== null).length >= 2
  const added = seats.slice(terms.seats.length).map(({ id }) => id)
  const refilled = seats.some(({ id, peer }) => peer && id === state.departed?.seat)
  const next =
    added.length > 0 || refilled
      ? { ...state, added: [...state.added, ...added], departed: refilled ? undefined : state.departed }
      : state
  const peers = seats.map(({ peer }) => peer ?? null)
  const pinned = revised(next, {
    plan,
    seats: peers,
    holders: whole ? holders.filter((id) => id !== null) : holders,
  })
  return pinned === state ? withGivenNames(state, situation, overview) : pinned
}
