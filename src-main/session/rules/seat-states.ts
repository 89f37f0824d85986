/** Who takes part, in which role, and whom the plan no longer waits for. Every app works this out alike. */
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { mostHolders } from '../../../shared/privacy/holders.ts'
import type { Item } from '../model/contents.ts'
import type { EntryOf } from '../model/entries.ts'
import type { Read } from '../model/outcome.ts'
import type { Seating } from '../model/overview.ts'
import type { Party, Seat, SeatState } from '../model/seats.ts'
import type { Places } from '../model/send.ts'
import type { Situation } from '../model/situation.ts'
import type { SessionState } from '../model/state.ts'
import type { Terms } from '../model/terms.ts'
import { isHolder } from './places.ts'
import { rosterOf } from './roster.ts'
import { answerStateOf } from './send/judging.ts'
import { useOf } from './send/uses.ts'

export function isOptional({ meetings }: ResolvedPlan, id: string): boolean {
  return !meetings.some(({ required }) => required.includes(id))
}

/** Whether the deadline, once it has passed, lets the plan go on without this person. */
export function isBoundByDeadline({ awaited, organiser }: Terms, plan: ResolvedPlan, id: string): boolean {
  return (
    plan.deadline !== undefined &&
    id !== organiser &&
    !awaited.includes(id) &&
    (plan.late === 'skip' || isOptional(plan, id))
  )
}

export function seatingOf({ state, contents, present, now }: Situation, terms: Terms): Seating {
  const roster = rosterOf(terms, contents)
  const { plan, places } = roster
  // A record from an earlier try at joining does not count.
  const latest = <K extends 'answer' | 'status'>(
    { peer = '', claim }: Seat,
    kind: K,
  ): Item<K> | undefined => {
    const item = contents.of(peer, kind)
    return (item?.entry as EntryOf<'answer' | 'status'> | undefined)?.joinId === claim?.joinId
      ? item
      : undefined
  }
  const volunteers = roster.seats
    .filter((seat) => !isHolder(places, seat.id) && latest(seat, 'answer')?.entry.sent?.volunteer)
    .slice(0, roomForVolunteers(plan, places))
  const partyOf = (seat: Seat): Party => ({
    ...seat,
    status: latest(seat, 'status')?.entry,
    role: isHolder(places, seat.id) ? 'holder' : volunteers.includes(seat) ? 'volunteer' : undefined,
  })
  const participants = roster.seats.map(partyOf)
  const trustees = roster.trustees.map(partyOf)
  const runners = [...participants, ...trustees].filter(({ role }) => role)

  const seats = participants.map((party): SeatState => {
    const answer = latest(party, 'answer')
    const sent = answer?.entry.sent
    const posted = { ...party, answer, sent, used: useOf(party.peer ?? '', sent, runners, state) }
    const judged = { ...posted, answerState: answerStateOf(posted, { terms, roster, runners }, present) }
    return { ...judged, skipped: isSkipped(judged, { ...terms, plan }, { present, now }) }
  })
  const ownSeat = seats.find(({ peer }) => peer === state.self)
  const admitted = ownSeat !== undefined || roster.agreedDevices.includes(state.self)
  return { terms, roster, seats, trustees, runners, ownSeat, admitted }
}

/** Only with one meeting can more people than the holders keep their answers on their devices. */
export function roomForVolunteers(plan: ResolvedPlan, places: Places): number {
  return plan.protocol === 'sealed' && plan.meetings.length === 1 ? mostHolders(plan) - places.length : 0
}

function isSkipped(
  { id, peer = '', sent, role, answerState }: Omit<SeatState, 'skipped'>,
  terms: Terms,
  { present, now }: Pick<Situation, 'present' | 'now'>,
): boolean {
  const { plan } = terms
  // Someone who is online is about to seal.
  const isComing = answerState === 'ready' || (answerState === 'unsealed' && present.includes(peer))
  if (isComing || (role === 'holder' && plan.protocol === 'sealed')) return false
  if (terms.ahead?.includes(id)) return true
  // Someone who is asked again has answered in time.
  const isAskedAgain = sent !== undefined && ['lapsed', 'spent', 'lost'].includes(answerState)
  return !isAskedAgain && now >= (plan.deadline ?? Infinity) && isBoundByDeadline(terms, plan, id)
}

/** Whether the person in that seat is known to have read the plan's present result. */
export function isInformed(
  state: SessionState,
  current: Read | undefined,
  { peer = '', status, claim }: SeatState,
): boolean {
  if (!current) return false
  if (peer === state.self) return true
  return claim ? (status?.read ?? -1) >= current.number : state.beforeBoard?.peers[peer]?.informed === true
}
