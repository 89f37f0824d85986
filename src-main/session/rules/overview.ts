/** A plan as one app sees it at one instant. It is worked out afresh after every event, so a restart cannot leave it wrong. */
import type { Overview, Progress, Prospect, Seating } from '../model/overview.ts'
import { lastEdition } from '../model/send.ts'
import type { Situation } from '../model/situation.ts'
import type { SessionState } from '../model/state.ts'
import { expiryOf } from '../model/terms.ts'
import { answersDigest, answersOnBoard, proposalOf, type AnswerName } from './call.ts'
import { unmasked } from './names.ts'
import { isListOpen, participantOf, withAttendee } from './open-list.ts'
import { openPlaceFor } from './open-place.ts'
import { currentOf } from './outcomes.ts'
import { seatingOf } from './seat-states.ts'
import { scopeOf } from './send/consent.ts'
import { standingSend } from './send/making.ts'
import { ownSendOf } from './send/standing.ts'
import { verdictsOn } from './verdicts.ts'

/** Undefined until the plan has been read from its board. */
export function overviewOf(situation: Situation): Overview | undefined {
  const { terms } = situation.state
  if (!terms) return undefined
  const seating = seatingOf(situation, terms)
  const progress = progressOf(situation, seating)
  const prospect = prospectOf(situation, seating, progress)
  const ownSend = ownSendOf(situation, { ...seating, ...progress, ...prospect })
  // Once there is a result, it is those who were not in it that are left out.
  const { current } = progress
  const seats = current
    ? seating.seats.map((seat) => ({ ...seat, skipped: current.people?.includes(seat.id) === false }))
    : seating.seats
  return { ...seating, ...progress, ...prospect, ...ownSend, seats }
}

function progressOf(situation: Situation, seating: Seating): Progress {
  const { state, contents, now, keeper } = situation
  const { terms, roster } = seating
  const current = currentOf(state, () => answersDigest(answersKnown(state, seating)))
  const { unread, disputed } = verdictsOn(state, contents, roster)
  const running = runUnderWay(situation, seating)
  const lacksResult = !current && unread.length === 0
  const isPast = now > expiryOf(terms)
  const isDue = lacksResult && !isPast && !state.closed && !isListOpen(terms, now)
  // Until the board has been asked, it may hold a result that is not known here.
  const expired = lacksResult && isPast && running === undefined && keeper.tried
  return { current, unread, disputed, running, expired, proposal: isDue ? proposalOf(seating) : undefined }
}

/** One's own first answer outdates a result of no solution even before the board has it. */
function answersKnown(state: SessionState, { seats, ownSeat }: Seating): AnswerName[] {
  const unposted = ownSeat && !ownSeat.answer ? standingSend(state) : undefined
  const own = unposted
    ? [{ peer: state.self, send: unposted.id, edition: lastEdition(unposted).edition }]
    : []
  return [...answersOnBoard(seats), ...own]
}

function runUnderWay({ state, present, own }: Situation, { runners }: Seating): string | undefined {
  const others = runners.filter(
    ({ role, peer = '' }) => role === 'holder' && peer !== state.self && present.includes(peer),
  )
  return own.running ?? others.find(({ status }) => status?.running)?.status?.running
}

function prospectOf(situation: Situation, seating: Seating, { current }: Progress): Prospect {
  const { state } = situation
  const { me, self, names } = state
  const { terms, roster, seats, ownSeat } = seating
  const isAdding = state.role === 'guest' && state.added !== undefined && !seats.some(({ id }) => id === me)
  const plan = isAdding
    ? withAttendee(roster.plan, participantOf(roster.plan, { seat: me, who: state.who }))
    : roster.plan
  const openPlace =
    current?.result.status === 'scheduled' ? undefined : openPlaceFor(situation, seating, plan)
  const takesPlace = openPlace?.takes && ownSeat !== undefined
  return {
    plan,
    shown: unmasked(plan, terms.organiser, names),
    scope: scopeOf(plan, terms.since.sends),
    places: takesPlace
      ? roster.places.with(roster.places.indexOf(null), { id: me, peer: self })
      : roster.places,
    openPlace,
  }
}
