/** Who holds: the places in the terms, with the open ones filled by guests' offers in the board's order. */
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { groupsOf } from '../../../shared/privacy/holders.ts'
import type { Contents } from '../model/contents.ts'
import type { Roster, Seat } from '../model/seats.ts'
import type { HolderKeys, Places } from '../model/send.ts'
import type { Terms } from '../model/terms.ts'

export function placesOf(terms: Terms, plan: ResolvedPlan, seats: Seat[], contents: Contents): Places {
  const placeOf = (id: string): Places[number] => ({
    id,
    peer: seats.find((seat) => seat.id === id)?.peer,
  })
  if (plan.protocol === 'psyncbb') return seats.map(({ id }) => placeOf(id))
  const places = terms.holders.map(({ id }) => (id === undefined ? null : placeOf(id)))
  const group = groupsIn(terms, plan, seats, contents)
  for (const { writer, entry } of contents.all('offer')) {
    const seat = seats.find(({ peer, claim }) => peer === writer && claim?.joinId === entry.joinId)
    if (!seat || entry.since !== terms.since.offers || isHolder(places, seat.id)) continue
    if (isFit(group(seat.id), places, group)) places[places.indexOf(null)] = placeOf(seat.id)
  }
  return places
}

/** What tells a guest's organization from the holders'. Undefined for a colleague of the organiser. */
export function groupOf(terms: Terms, plan: ResolvedPlan, id: string): string | undefined {
  // Those who added themselves later do not count, or they would change what was true when this guest answered.
  const known = plan.participants.filter((each, index) => index < terms.seats.length || each.id === id)
  const groups = groupsOf(known)
  const [own, organisers] = [id, terms.organiser].map(
    (each) => groups[known.findIndex((person) => person.id === each)],
  )
  return own === organisers ? undefined : own
}

/** Whether someone of that group may take an open place beside these holders. */
export function isFit(
  group: string | undefined,
  places: Places,
  groupOfHolder: (id: string) => string | undefined,
): boolean {
  return (
    group !== undefined &&
    places.includes(null) &&
    !places.some((place) => place && groupOfHolder(place.id) === group)
  )
}

/** A hidden guest's group is known only from their own word. */
export function groupsIn(
  terms: Terms,
  plan: ResolvedPlan,
  seats: Seat[],
  contents: Contents,
): (id: string) => string | undefined {
  return (id) => {
    if (!plan.hideGuests) return groupOf(terms, plan, id)
    const peer = seats.find((seat) => seat.id === id)?.peer
    return peer && contents.of(peer, 'offer')?.entry.group
  }
}

export function isHolder(places: Places, id: string): boolean {
  return places.some((place) => place?.id === id)
}

/** The keys of those holders whose claims are on the board, in the order of their places. */
export function holderKeysOf({ places, seats, trustees }: Roster): HolderKeys {
  const holders = places.flatMap((place) => [...seats, ...trustees].find(({ id }) => id === place?.id) ?? [])
  return Object.fromEntries(holders.flatMap(({ peer, claim }) => (peer && claim ? [[peer, claim.key]] : [])))
}
