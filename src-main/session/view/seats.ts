/** Each participant, as one of them is shown the others. */
import type { SeatView } from '../../../shared/views.ts'
import { agreementsOf } from '../outcomes.ts'
import { type Overview } from '../overview.ts'
import { isInformed, isNeeded } from '../waiting.ts'
import type { Session } from '../shell/session.ts'

export function seatsOf(session: Session, overview: Overview): SeatView[] {
  const { state, access, runs } = session
  const { present } = session.look().situation
  const agreed = agreementsOf(state).at(-1)?.number
  return overview.seats.map((seat, index): SeatView => {
    const { id, peer, claim, answerState, status, sent } = seat
    const participant = overview.shown.participants[index]
    const own = peer === state.self
    // A keeper takes a minute to notice that someone has gone without a word.
    const online = peer !== undefined && present.includes(peer) && !runs.streams.attempts(peer)
    const { current } = overview
    const { skipped } = seat
    const answered = answerState === 'ready' || answerState === 'unsealed' || answerState === 'away'
    const before = !claim && peer !== undefined && (state.release1?.peers[peer]?.accepted ?? false)
    const accepted =
      (own ? overview.send !== undefined : answered || before) ||
      (current !== undefined && !skipped && (answerState === 'spent' || (own && current.counted)))
    return {
      ...participant,
      joined: peer !== undefined,
      online,
      accepted,
      lapsed: !accepted && (answerState === 'lapsed' || answerState === 'spent'),
      skipped,
      withdrawn: (own || state.role === 'organiser') && agreed !== undefined && sent?.withdraws === agreed,
      hidden:
        overview.plan.hideGuests === true &&
        id !== overview.terms.organiser &&
        !state.names.people.some(([alias]) => alias === id),
      needed: isNeeded(overview, seat),
      durable: status?.durable ?? true,
      informed: isInformed(state, overview, seat),
      route: peer === undefined || own ? undefined : (runs.streams.to(peer) ?? access.streamTo(peer))?.route,
      attempts:
        peer === undefined
          ? undefined
          : (runs.streams.attempts(peer) ?? (online ? undefined : access.attemptsAt(peer))),
    }
  })
}

/** All that format 1 showed before admission. */
export function glimpseOf({ state, access }: Session): SeatView[] {
  if (state.role !== 'guest' || !state.release1Preview) return []
  const unknown = {
    accepted: false,
    lapsed: false,
    skipped: false,
    withdrawn: false,
    hidden: false,
    informed: false,
  }
  const attempts = access.attemptsAt(state.host)
  return [
    {
      ...state.release1Preview.organiser,
      ...unknown,
      joined: true,
      online: false,
      needed: true,
      durable: true,
      attempts,
    },
  ]
}
