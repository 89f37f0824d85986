/** What the organiser's app writes into the terms of what guests have done, without being asked. */
import type { Overview } from '../../model/overview.ts'
import type { Situation } from '../../model/situation.ts'
import type { OrganiserState } from '../../model/state.ts'
import type { Holder } from '../../model/terms.ts'
import { isListOpen } from '../open-list.ts'
import { isOptional } from '../seat-states.ts'
import { introductionOf } from './admitting.ts'
import { dismissed, revised, vacated } from './revising.ts'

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

/** If the plan waits for nothing but a second holder, nobody will offer. Someone who has answered and not declined gets the place. */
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
    ({ answerState, role, status }) =>
      (answerState === 'unsealed' && !status?.declines) || (role === 'volunteer' && answerState === 'ready'),
  )
  const online = fit.find(({ peer = '' }) => present.includes(peer))
  return (online ?? fit.find(({ id }) => !isOptional(roster.plan, id)) ?? fit.at(0))?.id
}

/** The first seat that is no longer its identity's: that guest has left, or their new device has sent an answer. */
function withSeatGivenUp(
  state: OrganiserState,
  { contents }: Situation,
  { terms, roster, shown }: Overview,
): OrganiserState {
  for (const [index, peer] of terms.seats.entries()) {
    const { id: seat, peer: occupant } = roster.seats[index]
    if (peer === null || peer === occupant) continue
    const { left, joinId = state.joinId } = contents.of(peer, 'claim')?.entry ?? {}
    if (!left)
      return dismissed(
        revised(state, { seats: terms.seats.with(index, occupant ?? null) }),
        peer,
        joinId,
        'taken',
      )
    const departed = left.retry ? state.departed : { seat, name: shown.participants[index].name }
    return dismissed(vacated({ ...state, departed }, seat), peer, joinId, 'left')
  }
  return state
}

/** Writes the roster into the terms, so that it no longer depends on the board's order. */
export function pinRoster(state: OrganiserState, situation: Situation, overview: Overview): OrganiserState {
  const { terms, roster } = overview
  const { plan, seats, places } = roster
  const givenUp = withSeatGivenUp(state, situation, overview)
  if (givenUp !== state) return givenUp

  const holders = places.map((place, index): Holder => ({ ...terms.holders[index], id: place?.id }))
  const second = lastResort(overview, situation)
  if (second !== undefined) holders[places.indexOf(null)].id = second
  const added = seats.slice(terms.seats.length).map(({ id }) => id)
  const refilled = seats.some(({ id, peer }) => peer && id === state.departed?.seat)
  const next =
    added.length > 0 || refilled
      ? { ...state, added: [...state.added, ...added], departed: refilled ? undefined : state.departed }
      : state
  const peers = seats.map(({ peer }) => peer ?? null)
  const pinned = revised(next, { plan, seats: peers, holders })
  return pinned === state ? withGivenNames(state, situation, overview) : pinned
}
