/** Each participant, as one of them is shown the others. */
import type { SeatView } from '../../../shared/api/views.ts'
import type { Overview } from '../model/overview.ts'
import { agreementsOf } from '../rules/outcomes.ts'
import { isInformed } from '../rules/seat-states.ts'
import type { Snapshot } from './snapshot.ts'
import { isNeeded } from './waiting.ts'

export function seatsOf({ situation, contactWith }: Snapshot, overview: Overview): SeatView[] {
  const { state, present } = situation
  const agreed = agreementsOf(state).at(-1)?.number
  return overview.seats.map((seat, index): SeatView => {
    const { id, peer, claim, answerState, status, sent } = seat
    const participant = overview.shown.participants[index]
    const own = peer === state.self
    const contact = peer === undefined || own ? {} : contactWith(peer)
    // A keeper takes a minute to notice that someone has gone without a word.
    const online = peer !== undefined && present.includes(peer) && !contact.asRunner
    const { current } = overview
    const { skipped } = seat
    const answered = answerState === 'ready' || answerState === 'unsealed' || answerState === 'away'
    const before = !claim && peer !== undefined && state.beforeBoard?.peers[peer]?.accepted === true
    const accepted =
      (own && !overview.answeredElsewhere ? overview.send !== undefined : answered || before) ||
      (current !== undefined && !skipped && (answerState === 'spent' || (own && current.counted)))
    return {
      ...participant,
      joined: peer !== undefined,
      online,
      accepted,
      lapsed: !accepted && ['lapsed', 'spent', 'lost'].includes(answerState),
      skipped,
      withdrawn: (own || state.role === 'organiser') && agreed !== undefined && sent?.withdraws === agreed,
      hidden:
        overview.plan.hideGuests === true &&
        id !== overview.terms.organiser &&
        !state.names.people.some(([alias]) => alias === id),
      needed: isNeeded(overview, seat),
      durable: status?.durable ?? true,
      informed: isInformed(state, current, seat),
      route: contact.route,
      attempts: contact.asRunner ?? (online ? undefined : contact.forBoard),
    }
  })
}

/** Before the board has been read, only a plan from before there were boards knows anyone: its organiser. */
export function seatsBeforeBoard({ situation: { state }, contactWith }: Snapshot): SeatView[] {
  const preview = state.beforeBoard?.preview
  if (!preview) return []
  const unknown = {
    accepted: false,
    lapsed: false,
    skipped: false,
    withdrawn: false,
    hidden: false,
    informed: false,
  }
  const attempts = contactWith(state.organiserPeer).forBoard
  return [
    {
      ...preview.organiser,
      ...unknown,
      joined: true,
      online: false,
      needed: true,
      durable: true,
      attempts,
    },
  ]
}
