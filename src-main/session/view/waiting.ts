/** Where a plan stands for one participant: its phase, what it waits for, and whether this app may be closed. */
import type { Phase, Stay, Wait } from '../../../shared/api/views.ts'
import type { Overview } from '../model/overview.ts'
import type { Party, SeatState } from '../model/seats.ts'
import type { Situation } from '../model/situation.ts'
import { meetingsLeft } from '../rules/call.ts'
import { personId } from '../rules/names.ts'
import { awaitsTimes } from '../rules/new-device.ts'
import { isListOpen } from '../rules/open-list.ts'
import { isHolder } from '../rules/places.ts'
import { isBoundByDeadline, isInformed } from '../rules/seat-states.ts'

/** A verdict that this app has signed, and that the other runners who are online may be about to complete. */
function isConcluding({ state, present }: Situation, { runners }: Overview): boolean {
  const call = state.prepared?.part.call
  if (!call || state.decided?.some(({ number }) => number === call.number)) return false
  return runners.some(
    ({ peer = '', status }) => peer !== state.self && present.includes(peer) && status?.running === call.run,
  )
}

export function phaseOf(situation: Situation, overview: Overview | undefined): Phase {
  const { state } = situation
  if (state.closed || overview?.expired) return 'closed'
  if (!overview?.admitted) return 'knocking'
  if (awaitsTimes(situation, overview)) return 'waiting'
  if (overview.current) return 'done'
  const underWay = overview.running !== undefined || isConcluding(situation, overview)
  if (state.beforeBoard?.unseen || overview.unread.length > 0 || (underWay && overview.send)) return 'solving'
  if (overview.send) return 'waiting'
  return overview.seats.every(({ peer }) => peer) ? 'reviewing' : 'gathering'
}

/** Whether the plan cannot have its result unless this person's app comes online. */
export function isNeeded(
  { current, terms }: Overview,
  { id, role, answerState, skipped }: SeatState,
): boolean {
  const keeps = id === terms.organiser && !terms.keeper
  return !current && (keeps || (!skipped && (role !== undefined || answerState !== 'ready')))
}

/** `unsent` says that something is still being sealed, or has not reached the board. */
export function stayOf(
  situation: Situation,
  overview: Overview | undefined,
  unsent: boolean,
): Stay | undefined {
  const { state } = situation
  if (state.closed) return state.terms?.keeper && unsent ? 'unsent' : undefined
  if (overview?.expired) return undefined
  if (!overview || unsent) return 'unsent'
  const { terms, plan, seats, current, send, places } = overview
  const keeps = state.role === 'organiser' && !terms.keeper
  if (current)
    return keeps && seats.some((each) => each.peer && !each.skipped && !isInformed(state, current, each))
      ? 'keeper'
      : undefined
  if (keeps) return 'keeper'
  if (plan.protocol === 'psyncbb') return 'everyone'
  if (send && isHolder(places, state.me)) return 'holder'
  if (send?.volunteer) return 'volunteer'
  if (send && !situation.contents.of(state.self, 'answer')?.entry.sent?.sealedTo) return 'unsealed'
  const admits = state.role === 'organiser' && !terms.autoAdmit
  return admits && (isListOpen(terms, situation.now) || seats.some(({ peer, skipped }) => !peer && !skipped))
    ? 'admits'
    : undefined
}

export function waitOf(situation: Situation, overview: Overview | undefined): Wait | undefined {
  const { state, present, now, keeper } = situation
  if (!state.closed && overview && awaitsTimes(situation, overview))
    return { kind: 'keys', who: [overview.terms.organiser] }
  if (state.closed || overview?.current || overview?.expired) return undefined
  if (!overview || !keeper.reached) return { kind: 'board', who: [] }
  const { terms, plan, seats, trustees, ownSeat, roster } = overview
  const wait = (kind: Wait['kind'], who: { id: string }[], until?: number): Wait => ({
    kind,
    who: who.map(({ id }) => personId(state.names, id)),
    until,
  })
  if (!overview.admitted) return wait('admission', [{ id: state.me }])
  const awaited = seats.filter(({ skipped }) => !skipped)
  const asking = awaited.filter(
    ({ id, peer }) => !peer && roster.asking.some(({ entry }) => entry.seat === id),
  )
  if (asking.length > 0) return wait('admission', asking)
  const isAway = ({ peer = '' }: Party): boolean => !present.includes(peer)
  const unready = trustees.filter(({ claim }) => !claim)
  if (unready.length > 0) return wait('trustees', unready)
  const keyless = awaited.filter(({ role, claim }) => role === 'holder' && !claim)
  if (ownSeat?.answerState === 'unsealed' && keyless.length > 0) return wait('keys', keyless)

  const silent = awaited.filter(
    ({ answerState }) => answerState === 'silent' || answerState === 'lapsed' || answerState === 'spent',
  )
  const deadline = now < (plan.deadline ?? -Infinity) ? plan.deadline : undefined
  const passes = ({ id, answerState, role, sent }: SeatState): boolean =>
    (answerState === 'silent' || !sent) &&
    isBoundByDeadline(terms, plan, id) &&
    (role !== 'holder' || plan.protocol === 'psyncbb')
  if (silent.length > 0) return wait('answers', silent, silent.every(passes) ? deadline : undefined)
  if (isListOpen(terms, now)) return wait('list', [], deadline)
  const unsealed = awaited.filter(({ answerState }) => answerState === 'unsealed' || answerState === 'lost')
  if (unsealed.length > 0) return wait('sealing', unsealed)
  // So many are left out that no meeting is left, until one of them answers after all.
  if (
    awaited.length < 2 ||
    meetingsLeft(
      plan,
      awaited.map(({ id }) => id),
    ).length === 0
  )
    return wait(
      'answers',
      seats.filter(({ skipped }) => skipped),
    )
  const runners = awaited.filter(({ role }) => role)
  if (trustees.some(isAway)) return wait('trustees', trustees.filter(isAway))
  if (runners.some(isAway)) return wait('holders', runners.filter(isAway))
  return runners.length > 0 ? wait('holders', runners) : wait('trustees', trustees)
}
