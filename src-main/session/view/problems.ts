/** The one thing that stops a plan, as a sentence for its user. */
import type { PlanProblem } from '../../../shared/api/views.ts'
import { MINUTE } from '../../../shared/time/time.ts'
import { listed } from '../../../shared/words/text.ts'
import { runnersOf } from '../model/entries.ts'
import type { SessionState } from '../model/state.ts'
import type { Obstacle } from '../rules/handshake.ts'
import { OWN_FAILURE } from '../rules/send/making.ts'
import { nameOf, type Snapshot } from './snapshot.ts'
import { updatesOf } from './updates.ts'

function endingOf(why: NonNullable<SessionState['closed']>, organiser: string): PlanProblem {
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
    case 'moved':
      return { kind: why, message: 'You now answer this plan on another device. Look there for any change.' }
    case 'left':
      return { kind: why, message: 'You left this plan.' }
  }
}

/** Once the apps are at rest, only the link brings them new dates. */
function wayOnFromExpiry({ situation: { state }, atRest }: Snapshot, organiser: string): string {
  if (state.role === 'organiser')
    return `Give it new dates to go on${atRest ? ', and send everyone the invitation again' : ''}.`
  return atRest
    ? `If ${organiser} gives it new dates, open the invitation again.`
    : `${organiser} can give it new dates.`
}

function expiryProblem(snapshot: Snapshot, organiser: string): PlanProblem {
  const { keeper } = snapshot.situation
  const outcome = keeper.reached ? 'before a time was found' : 'and this device has heard of no time for it'
  const next = wayOnFromExpiry(snapshot, organiser)
  return { kind: 'expired', message: `This plan has expired: its dates passed ${outcome}. ${next}` }
}

function obstacleProblem(obstacle: Obstacle, name: string): PlanProblem {
  if (obstacle.kind === 'other terms')
    return {
      kind: 'mismatch',
      message: `${name} and you were shown different plans or rosters. Compare safety words before you go on.`,
    }
  const minutes = Math.round(Math.abs(obstacle.leadMs) / MINUTE).toLocaleString('en')
  return {
    kind: 'failed',
    message: `${name}’s clock and yours differ by ${minutes} minutes. Set the wrong one right.`,
  }
}

export function problemOf(snapshot: Snapshot): PlanProblem | undefined {
  const { situation, overview, failure, refusal, obstacle } = snapshot
  const { state, keeper, delivered } = situation
  const organiser = state.role === 'organiser' ? 'You' : nameOf(snapshot, state.organiserPeer)
  if (state.closed) return endingOf(state.closed, organiser)
  if (overview?.expired) return expiryProblem(snapshot, organiser)
  if (failure) return { kind: 'failed', message: failure }
  const update = updatesOf(snapshot).find(({ stopsPlan }) => stopsPlan)
  if (update) return { kind: 'outdated', message: update.message }
  if (refusal && !delivered)
    return {
      kind: 'failed',
      message: `The plan’s board cannot store this: ${refusal}. Tacit keeps trying.`,
    }
  if (!overview) return keeper.deniedBy === 'organiser' ? endingOf('unknown', 'the organiser') : undefined

  const { runners, trustees, ownSeat, roster, disputed, current, terms } = overview
  if (!ownSeat && state.me !== '') {
    const why = roster.turnedAway.find(({ claim }) => claim.writer === state.self)?.why
    if (why) return endingOf(why, organiser)
  }
  if (keeper.deniedBy && state.role === 'guest' && !terms.seats.includes(state.self))
    return endingOf('unknown', organiser)
  if (state.fault)
    return {
      kind: state.fault === OWN_FAILURE ? 'failed' : 'fault',
      message: state.change ?? state.fault,
    }
  if (disputed) {
    const names = listed(runnersOf(disputed.call).map((peer) => nameOf(snapshot, peer)))
    return {
      kind: 'fault',
      message: `${names} signed different verdicts under one number, so neither is shown.`,
    }
  }
  const objector = current
    ? undefined
    : runners.find(({ status, role }) => role === 'holder' && status?.fault)
  if (objector && trustees.includes(objector))
    return {
      kind: 'fault',
      message: `${nameOf(snapshot, objector.id)} ended the run: ${objector.status?.fault} ${organiser} can ask for another try, or change the trustees.`,
    }
  if (objector)
    return {
      kind: 'fault',
      message: `${nameOf(snapshot, objector.peer ?? '')}’s app ended the run: ${objector.status?.fault}`,
    }
  if (state.role === 'organiser' && state.departed)
    return { kind: 'left', message: `${state.departed.name} left the plan.` }
  return obstacle && obstacleProblem(obstacle, nameOf(snapshot, obstacle.peer))
}
