/** Who sits where and who holds: the organiser's terms, carried on by the guests' claims in the board's order. */
import type { Contents, Item } from '../model/contents.ts'
import type { Roster, Seat } from '../model/seats.ts'
import type { Terms } from '../model/terms.ts'
import { admissionOf, isPending } from './admission.ts'
import { participantOf, withAttendee } from './open-list.ts'
import { placesOf } from './places.ts'

export function rosterOf(terms: Terms, contents: Contents): Roster {
  let { plan } = terms
  const seats = plan.participants.map(({ id }, index): Seat => {
    const peer = terms.seats[index]
    const claim = peer === null ? undefined : contents.of(peer, 'claim')?.entry
    return peer === null || (claim?.left && id !== terms.organiser) ? { id } : { id, peer, claim }
  })
  const asking: Roster['asking'] = []
  const turnedAway: Roster['turnedAway'] = []
  const agreedDevices: string[] = []
  const seat = ({ writer: peer, entry: claim }: Item<'claim'>): void => {
    const index = seats.findIndex(({ id }) => id === claim.seat)
    if (index < 0) plan = withAttendee(plan, participantOf(plan, claim))
    seats[index < 0 ? seats.length : index] = { id: claim.seat, peer, claim }
  }
  for (const claim of contents.all('claim').filter((each) => isPending(each, terms))) {
    const admission = admissionOf(claim, terms, seats, contents)
    if (admission === 'seated') seat(claim)
    else if (admission === 'asking') asking.push(claim)
    else if (admission === 'agreed device') agreedDevices.push(claim.writer)
    else turnedAway.push({ claim, why: admission })
  }
  const trustees = (terms.trustees ?? []).map(({ peer }) => ({
    id: peer,
    peer,
    claim: contents.of(peer, 'claim')?.entry,
  }))
  const places = placesOf(terms, plan, [...seats, ...trustees], contents)
  return { plan, seats, trustees, places, asking, turnedAway, agreedDevices }
}
