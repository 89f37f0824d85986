/** What is wrong with a plan, in sentences for its user: the one thing that stops it, and all that does not. */
import { listed } from '../../../shared/text.ts'
import type { PlanProblem } from '../../../shared/views.ts'
import { runnersOf } from '../call.ts'
import { OWN_FAILURE } from '../sending.ts'
import type { Dismissal } from '../terms.ts'
import { objectorTo } from '../seat-states.ts'
import type { Session } from '../shell/session.ts'

const MAX_WARNINGS = 20

function closingOf(why: Dismissal, organiser: string): PlanProblem {
  switch (why) {
    case 'taken':
      return { kind: 'refused', message: 'The seat that you asked for is no longer free.' }
    case 'finished':
      return { kind: 'refused', message: `This plan takes no more answers. Ask ${organiser} to plan again.` }
    case 'unknown':
      return {
        kind: 'refused',
        message: `Your invitation is no longer good. Ask ${organiser} for a new one.`,
      }
    case 'refused':
      return { kind: why, message: `${organiser} did not admit you.` }
    case 'removed':
      return { kind: why, message: `${organiser} removed you from the plan.` }
    case 'cancelled':
      return { kind: why, message: `${organiser} cancelled the plan.` }
    case 'left':
      return { kind: why, message: 'You left this plan.' }
  }
}

/** The names of those who were met running release 1.0, and have not been seen with a newer one since. */
function outdatedIn(session: Session): string[] {
  const { state, access, outdated } = session
  const { situation, overview } = session.look()
  const peers = [state.host, ...(overview?.seats.flatMap(({ peer }) => peer ?? []) ?? [])]
  const isOld = (peer: string): boolean =>
    !situation.contents.of(peer, 'claim') &&
    (outdated.has(peer) || (access.attemptsAt(peer)?.some(({ outcome }) => outcome === 'outdated') ?? false))
  return [...new Set(peers)]
    .filter((peer) => peer !== state.self && isOld(peer))
    .map((peer) => session.nameOf(peer))
}

export function problemOf(session: Session): PlanProblem | undefined {
  const { state, access, failure, runs } = session
  const { overview } = session.look()
  const organiser = state.role === 'organiser' ? 'You' : session.nameOf(state.host)
  if (state.closed) return closingOf(state.closed, organiser)
  if (failure) return { kind: 'failed', message: failure }
  const old = overview?.current ? [] : outdatedIn(session)
  if (old.length > 0)
    return {
      kind: 'outdated',
      message: `${listed(old)} must update Tacit before this plan can go on. Nothing is lost.`,
    }
  if (access.refusal && !session.look().situation.delivered)
    return {
      kind: 'failed',
      message: `The plan’s board cannot store this: ${access.refusal}. Tacit keeps trying.`,
    }
  if (!overview) return access.deniedBy === 'organiser' ? closingOf('unknown', 'the organiser') : undefined

  const { seats, ownSeat, roster, disputed, current, terms } = overview
  if (!ownSeat && state.me !== '') {
    const why = roster.turnedAway.find(({ claim }) => claim.writer === state.self)?.why
    if (why) return closingOf(why, organiser)
  }
  if (access.deniedBy && state.role === 'guest' && !terms.seats.includes(state.self))
    return closingOf('unknown', organiser)
  if (state.fault)
    return {
      kind: state.fault === OWN_FAILURE ? 'failed' : 'fault',
      message: state.change ?? state.fault,
    }
  if (disputed) {
    const names = listed(runnersOf(disputed.call).map((peer) => session.nameOf(peer)))
    return {
      kind: 'fault',
      message: `${names} signed different verdicts under one number, so neither is shown.`,
    }
  }
  const objector = current ? undefined : seats.find(({ status, role }) => role === 'holder' && status?.fault)
  if (objector)
    return {
      kind: 'fault',
      message: `${session.nameOf(objector.peer ?? '')}’s app ended the run: ${objector.status?.fault}`,
    }
  if (state.role === 'organiser' && state.departed)
    return { kind: 'left', message: `${state.departed.name} left the plan.` }
  return runs.problem
}

export function warningsOf(session: Session): string[] {
  const { state } = session
  const { situation, overview } = session.look()
  const seats = state.closed ? [] : (overview?.seats ?? [])
  const name = (peer = ''): string =>
    peer === state.self
      ? 'you'
      : session.nameOf(peer).replace(/^(Someone|The) /, (word) => word.toLowerCase())
  const records = [...session.setAside, ...situation.contents.setAside].map(
    ({ writer, why }) => `A record in the name of ${name(writer)} was set aside: ${why}.`,
  )
  const unreadable = seats.flatMap(({ peer, answer }) => {
    const holder = answer && objectorTo(answer, seats)
    return holder
      ? `The answer from ${name(peer)} was set aside: its share for ${name(holder.peer)} is missing or cannot be read.`
      : []
  })
  const objections = seats.flatMap(({ peer, role, status }) =>
    status?.fault && peer !== state.self && (role !== 'holder' || overview?.current)
      ? `The app of ${name(peer)} objects: ${status.fault}`
      : [],
  )
  const apart = session.runs.disagreeing.map(
    (peer) =>
      `The app of ${name(peer)} is online, but does not see the same answers on the board as yours, so no run can begin.`,
  )
  const { current } = overview ?? {}
  const lost =
    current &&
    !current.counted &&
    !current.result.skipped?.includes(
      overview?.shown.participants[seats.findIndex(({ peer }) => peer === state.self)]?.id ?? '',
    )
  const gone =
    lost && overview?.ownSeat
      ? [`Your copy of this plan’s result is gone. Ask ${name(state.host)} to plan again.`]
      : []
  return [...new Set([...gone, ...apart, ...objections, ...unreadable, ...records])].slice(0, MAX_WARNINGS)
}
