/** Who sits where and who holds: the organiser's terms, carried on by the guests' claims in the board's order. */
import { groupsOf } from '../../../shared/privacy/holders.ts'
import { LIMITS } from '../../../shared/limits.ts'
import type { Participant, ResolvedPlan } from '../../../shared/plan/plan.ts'
import type { HolderKeys, Places } from './consent.ts'
import { placeholder } from './names.ts'
import type { Contents, Item } from '../records/contents.ts'
import type { EntryOf } from '../records/entries.ts'
import { trusteeIn, type Dismissal, type Terms } from '../model/terms.ts'

export interface Seat {
  id: string
  /** Absent while the seat is free. */
  peer?: string
  /** Absent for someone seated under release 1.0, until they are back. */
  claim?: EntryOf<'claim'>
}

export interface Roster {
  /** With those who have added themselves. */
  plan: ResolvedPlan
  seats: Seat[]
  /** A trustee has no seat in the plan. Its identity is its id. */
  trustees: Seat[]
  places: Places
  /** Claims that wait for the organiser, and those that can have no seat. */
  asking: Item<'claim'>[]
  turnedAway: { claim: Item<'claim'>; why: Dismissal }[]
  /** New devices that the organiser has agreed to. Each takes its seat once it has sent an answer. */
  agreedDevices: string[]
}

export function participantOf(
  plan: ResolvedPlan,
  { seat, who }: Pick<EntryOf<'claim'>, 'seat' | 'who'>,
): Participant {
  if (plan.hideGuests) return placeholder(seat)
  return { id: seat, name: who?.name ?? seat, organization: who?.organization ?? seat }
}

/** An open plan with one more optional attendee. */
export function withAttendee(plan: ResolvedPlan, person: Participant): ResolvedPlan {
  return {
    ...plan,
    participants: [...plan.participants, person],
    meetings: plan.meetings.map((meeting) => ({ ...meeting, optional: [...meeting.optional, person.id] })),
  }
}

/** Whether an open plan takes new names at that instant. */
export function isListOpen({ plan, ahead }: Terms, at: number): boolean {
  return plan.open === true && ahead === undefined && at < (plan.deadline ?? Infinity)
}

/** A hidden guest's seat takes their own link. */
export function passOfClaim(
  { passes, plan }: Terms,
  { proof, seat, added }: Pick<EntryOf<'claim'>, 'proof' | 'seat' | 'added'>,
): Terms['passes'][number] | undefined {
  const anyLink = !plan.hideGuests || added !== undefined
  return passes.find(
    (each) => each.pass === proof?.pass && (each.seat === undefined ? anyLink : each.seat === seat),
  )
}

/** A holder's key and counts live on its device, so its seat cannot move. Nor can the organiser's. */
export function canMove({ organiser, holders, plan }: Terms, seat: string): boolean {
  return plan.protocol === 'sealed' && seat !== organiser && !holders.includes(seat)
}

/** Why this claim can have no seat, if it cannot. */
function obstacle(
  terms: Terms,
  seats: Seat[],
  { seat: wanted, added }: EntryOf<'claim'>,
): Dismissal | undefined {
  const seat = seats.find(({ id }) => id === wanted)
  if (added === undefined) return seat && !seat.peer ? undefined : 'taken'
  if (!isListOpen(terms, added)) return 'finished'
  return seat || seats.length >= LIMITS.participants ? 'taken' : undefined
}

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
  for (const claim of contents.all('claim')) {
    const { writer: peer, entry } = claim
    const answered = terms.dismissed.some((each) => each.peer === peer && each.joinId === entry.joinId)
    // A seat under a trustee's id would be taken for that holder.
    const isTrustees = trusteeIn(terms, peer) ?? trusteeIn(terms, entry.seat)
    if (terms.seats.includes(peer) || entry.left || answered || isTrustees) continue
    const index = seats.findIndex(({ id }) => id === entry.seat)
    const take = (): void => void (seats[index] = { id: entry.seat, peer, claim: entry })
    const invited = passOfClaim(terms, entry) !== undefined
    const isAgreed = terms.newDevices?.some((each) => each.peer === peer && each.seat === entry.seat)
    const mayMove = isAgreed || canMove(terms, entry.seat)
    const moves = entry.newDevice && seats[index]?.peer && mayMove
    const isKnown = invited || isAgreed || terms.asking.includes(peer)
    const why = !isKnown ? 'unknown' : moves ? undefined : obstacle(terms, seats, entry)
    if (why) turnedAway.push({ claim, why })
    else if (moves && isAgreed) {
      // The earlier device's answer counts until the new one sends, unless the seat has since been made a holder's.
      const answer = contents.of(peer, 'answer')?.entry
      if ((answer?.sent && answer.joinId === entry.joinId) || !canMove(terms, entry.seat)) take()
      else agreedDevices.push(peer)
    } else if (moves || !terms.autoAdmit || !invited || terms.barred.includes(peer)) asking.push(claim)
    else if (entry.added === undefined) take()
    else {
      plan = withAttendee(plan, participantOf(plan, entry))
      seats.push({ id: entry.seat, peer, claim: entry })
    }
  }
  const trustees = (terms.trustees ?? []).map(({ peer }) => ({
    id: peer,
    peer,
    claim: contents.of(peer, 'claim')?.entry,
  }))
  const places = placesOf(terms, plan, [...seats, ...trustees], contents)
  return { plan, seats, trustees, places, asking, turnedAway, agreedDevices }
}

/** The keys of those holders whose claims are on the board, in the order of their places. */
export function holderKeysOf({ places, seats, trustees }: Roster): HolderKeys {
  const holders = places.flatMap((place) => [...seats, ...trustees].find(({ id }) => id === place?.id) ?? [])
  return Object.fromEntries(holders.flatMap(({ peer, claim }) => (peer && claim ? [[peer, claim.key]] : [])))
}

/** What tells a guest's organization from the holders'. Undefined for a colleague of the organiser. */
export function groupOf(terms: Terms, plan: ResolvedPlan, id: string): string | undefined {
  // Those who added themselves later do not count, or they would change what was true when this guest answered.
  const known = plan.participants.filter((each, index) => index < terms.seats.length || each.id === id)
  const groups = groupsOf(known)
  const [own, host] = [id, terms.organiser].map(
    (each) => groups[known.findIndex((person) => person.id === each)],
  )
  return own === host ? undefined : own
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

function placesOf(terms: Terms, plan: ResolvedPlan, seats: Seat[], contents: Contents): Places {
  const placeOf = (id: string): Places[number] => ({
    id,
    peer: seats.find((seat) => seat.id === id)?.peer,
  })
  if (plan.protocol === 'psyncbb') return seats.map(({ id }) => placeOf(id))
  const places = terms.holders.map((id) => (id === null ? null : placeOf(id)))
  const group = groupsIn(terms, plan, seats, contents)
  for (const { writer, entry } of contents.all('offer')) {
    const seat = seats.find(({ peer, claim }) => peer === writer && claim?.joinId === entry.joinId)
    if (!seat || entry.vacancy !== terms.vacancy || places.some((place) => place?.id === seat.id)) continue
    if (isFit(group(seat.id), places, group)) places[places.indexOf(null)] = placeOf(seat.id)
  }
  return places
}
