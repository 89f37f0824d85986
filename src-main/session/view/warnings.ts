/** What a user should know of a plan, though it does not stop the plan. */
import { trusteeTrouble } from '../../../shared/api/trustees.ts'
import type { Warning } from '../../../shared/api/views.ts'
import { RESULTS_PER_SEND } from '../../../shared/privacy/holders.ts'
import { listed } from '../../../shared/words/text.ts'
import { hostnameOfTrustee } from '../../network/trustees.ts'
import type { Overview } from '../model/overview.ts'
import type { SeatState } from '../model/seats.ts'
import { personId } from '../rules/names.ts'
import { awaitsTimes } from '../rules/new-device.ts'
import { isAgreed, wasChangedTooLate } from '../rules/outcomes.ts'
import { isBoundByDeadline } from '../rules/seat-states.ts'
import { objectorTo } from '../rules/send/judging.ts'
import { nameOf, type Snapshot } from './snapshot.ts'
import { updatesOf } from './updates.ts'

const MAX_WARNINGS = 20

/** For the middle of a sentence. */
function nameIn(snapshot: Snapshot, peer = ''): string {
  const { situation, overview } = snapshot
  if (peer === situation.state.self) return 'you'
  if (overview && [...overview.seats, ...overview.trustees].some((each) => each.peer === peer))
    return nameOf(snapshot, peer)
  return peer === situation.state.organiserPeer ? 'the organiser' : 'someone with the link'
}

const namesIn = (snapshot: Snapshot, seats: SeatState[]): string =>
  listed(seats.map(({ peer }) => nameIn(snapshot, peer)))

/** How many more results there can be before anyone but oneself must send again. */
export function resultsLeft({ seats, ownSeat }: Overview): number {
  const used = seats.flatMap(({ id, sent, used }) => (sent && id !== ownSeat?.id ? used.results : []))
  return Math.max(0, RESULTS_PER_SEND - Math.max(0, ...used))
}

function* aboutResult(snapshot: Snapshot, overview: Overview): Generator<Warning> {
  const { state } = snapshot.situation
  const { current, admitted, running, unread } = overview
  const organiser = nameIn(snapshot, state.organiserPeer)
  const wasLeftOut = current?.result.skipped?.includes(personId(state.names, state.me))
  if (
    current &&
    admitted &&
    !current.counted &&
    !wasLeftOut &&
    !current.passedOn?.length &&
    !awaitsTimes(snapshot.situation, overview)
  )
    yield {
      code: 'result-gone',
      message: `Your copy of this plan’s result is gone. Ask ${organiser} to plan again.`,
    }
  if (current && !overview.answeredElsewhere && wasChangedTooLate(state, current))
    yield {
      code: 'changed-too-late',
      message: 'The times were agreed from your earlier answers, before your change reached the plan.',
    }
  if (current && overview.answeredElsewhere)
    yield {
      code: 'answered-elsewhere',
      message: 'Your latest answer was sent from another device, or from a newer copy of this one.',
    }
  const foundNothing = state.decided?.at(-1)?.result?.status === 'no-solution' && !isAgreed(state)
  if (foundNothing && running === undefined && unread.length === 0 && resultsLeft(overview) === 1)
    yield {
      code: 'last-result',
      message:
        'The others’ answers allow only one more try. If that finds no time either, everyone must send again.',
    }
}

function* aboutOpenPlace(
  snapshot: Snapshot,
  { terms, plan, roster, seats, ownSeat, current }: Overview,
): Generator<Warning> {
  const { state, present } = snapshot.situation
  const unsealed = seats.filter(({ answerState }) => answerState === 'unsealed')
  if (current || unsealed.length === 0) return
  const hasOneHolder = roster.places.filter(Boolean).length < 2
  const haveAllAnswered = seats.every(({ sent, skipped }) => sent ?? skipped)
  if (hasOneHolder && haveAllAnswered && unsealed.every(({ status }) => status?.declines))
    yield {
      code: 'no-second-holder',
      message:
        'Every guest has declined to help find the time. The plan cannot go on until one of them agrees to.',
    }
  if (ownSeat?.answerState === 'unsealed' && hasOneHolder && isBoundByDeadline(terms, plan, state.me))
    yield {
      code: 'come-back',
      message:
        'Your answer counts only once it is known whose apps will find the time. Open Tacit again after the others have answered and before the deadline, or the plan goes ahead without you.',
    }
  const away = unsealed.filter(({ peer = '' }) => !present.includes(peer))
  if (state.role === 'organiser' && away.length > 0)
    yield {
      code: 'guests-must-return',
      message: `It was not yet known whose apps will find the time when ${namesIn(snapshot, away)} answered. They must open Tacit once more, or their answers cannot count.`,
    }
}

function* aboutSeats(snapshot: Snapshot, { terms, seats, runners, current }: Overview): Generator<Warning> {
  const { self, organiserPeer } = snapshot.situation.state
  if (terms.newDevices?.some(({ from }) => from === self))
    yield {
      code: 'new-device',
      message: `Another device may now answer as you. If it is not yours, tell ${nameIn(snapshot, organiserPeer)}.`,
    }
  for (const { peer, role, status, answer, answerState } of seats) {
    const name = nameIn(snapshot, peer)
    if (status?.fault && peer !== self && (role !== 'holder' || current))
      yield { code: 'objection', message: `The app of ${name} objects: ${status.fault}` }
    const holder = answer && objectorTo(answer, runners)
    if (answerState === 'lost')
      yield {
        code: 'answer-lost',
        message: `Part of the answer from ${name} is no longer on the plan’s board. It is restored when their app is next open, and the plan waits for that.`,
      }
    else if (holder)
      yield {
        code: 'answer-unreadable',
        message: `The answer from ${name} was set aside: its share for ${nameIn(snapshot, holder.peer)} is missing or cannot be read.`,
      }
  }
}

function* aboutTrustees({ trusteeStates }: Snapshot, { terms }: Overview): Generator<Warning> {
  for (const { peer, name, address } of terms.trustees ?? []) {
    const state = trusteeStates?.get(peer) ?? 'ready'
    if (state !== 'ready')
      yield { code: 'trustee', message: trusteeTrouble({ name, host: hostnameOfTrustee(address) }, state) }
  }
}

function* aboutBoard(snapshot: Snapshot): Generator<Warning> {
  for (const { message, stopsPlan } of updatesOf(snapshot))
    if (!stopsPlan) yield { code: 'outdated', message }
  for (const peer of snapshot.disagreeing)
    yield {
      code: 'boards-differ',
      message: `The app of ${nameIn(snapshot, peer)} is online, but does not see the same answers on the board as yours, so no run can begin.`,
    }
  for (const { writer, why } of [...snapshot.setAside, ...snapshot.situation.contents.setAside])
    yield {
      code: 'record-set-aside',
      message: `A record in the name of ${nameIn(snapshot, writer)} was set aside: ${why}.`,
    }
}

export function warningsOf(snapshot: Snapshot): Warning[] {
  const { situation, overview } = snapshot
  const isOpen = overview && !situation.state.closed && !overview.expired
  const aboutPlan = isOpen
    ? [aboutResult, aboutOpenPlace, aboutTrustees, aboutSeats].flatMap((about) => [
        ...about(snapshot, overview),
      ])
    : []
  const byMessage = new Map(
    [...aboutPlan, ...aboutBoard(snapshot)].map((warning) => [warning.message, warning]),
  )
  return [...byMessage.values()].slice(0, MAX_WARNINGS)
}
