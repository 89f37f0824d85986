/** How one's own Send gets to the board: it is tied to its holders as they become known, and then sealed to them. */
import type { EntryOf, Sent } from '../../model/entries.ts'
import type { Overview } from '../../model/overview.ts'
import type { Roster } from '../../model/seats.ts'
import { lastEdition } from '../../model/send.ts'
import type { Situation } from '../../model/situation.ts'
import type { SessionState } from '../../model/state.ts'
import { same } from '../../records/digest.ts'
import type { Sealing } from '../../records/envelope.ts'
import { holderKeysOf, isHolder } from '../places.ts'
import { othersKeys, withSend } from './making.ts'
import { higherOf } from './uses.ts'

/** The first thing that the last Send has yet to take in: how often it was used, its holders, or their keys. */
export function withSendUpToDate<R extends SessionState>(
  state: R,
  { delivered }: Situation,
  overview: Overview,
): R {
  const { send, ownSeat, roster } = overview
  const last = state.sends.at(-1)
  if (!last) return state
  const used = ownSeat?.sent?.send === last.id ? higherOf(last.used, ownSeat.used) : last.used
  if (!same(used, last.used))
    return withSend({ ...state, runs: state.runs + used.runs - last.used.runs }, { used })
  if (!send) return state

  const holds = isHolder(roster.places, state.me)
  const isOffering = !holds && isHolder(send.holders, state.me)
  // Once a place is filled, the Send is for that holder and no other. It never gains a place that it did not have.
  const isSettled = holds ? delivered : !isOffering
  if (isSettled && roster.places.length <= send.holders.length && !same(send.holders, roster.places))
    return withSend(state, { holders: roster.places })

  const keys = { ...othersKeys(state, overview), ...send.keys }
  if (!same(keys, send.keys)) return withSend(state, { keys })

  if (holds || isOffering || send.volunteer || send.sealedTo) return state
  const sealedTo = recipientsOf(roster)?.map(({ peer }) => peer)
  return sealedTo ? withSend(state, { sealedTo }) : state
}

/** The holders to whom an envelope is sealed, once each has its key on the board. Only a second place is waited for while it is open. */
function recipientsOf(roster: Roster): Sent['sealedTo'] {
  const known = Object.entries(holderKeysOf(roster)).map(([peer, key]) => ({ peer, key }))
  const filled = roster.places.filter((place) => place !== null)
  return known.length >= Math.max(2, filled.length) ? known : undefined
}

/** Undefined where the answer on the board should stay as it is. */
export function answerOf(state: SessionState, overview: Overview): EntryOf<'answer'> | undefined {
  const { send, roster, places, ownSeat } = overview
  if (!send) return lapsedAnswer(state, overview)
  const { id, scope, holders, volunteer, withdraws } = send
  const isSealed = send.sealedTo !== undefined && !volunteer && !isHolder(places, state.me)
  const posted = ownSeat?.sent?.send === id ? ownSeat.sent : undefined
  const sealedTo = isSealed ? (recipientsOf(roster) ?? posted?.sealedTo) : undefined
  const { edition } = lastEdition(send)
  return {
    kind: 'answer',
    joinId: state.joinId,
    sent: { send: id, edition, scope, holders, volunteer, sealedTo, withdraws },
  }
}

/**
 * The answer that should be on the board for a Send that no longer covers the plan. Mostly that is none, since the
 * holders see for themselves that it has lapsed. Where only its sender can tell, it is posted again for no holders.
 */
function lapsedAnswer(
  { joinId, sendStands, sends }: SessionState,
  { ownSeat }: Overview,
): EntryOf<'answer'> | undefined {
  if (!sendStands) return sends.length > 0 ? { kind: 'answer', joinId } : undefined
  if (!ownSeat?.sent || ownSeat.answerState === 'lapsed' || ownSeat.answerState === 'spent') return undefined
  return {
    kind: 'answer',
    joinId,
    sent: { ...ownSeat.sent, holders: [], volunteer: false, sealedTo: undefined },
  }
}

export function sealingDue({ state, contents }: Situation, overview: Overview): Sealing | undefined {
  const answer = answerOf(state, overview)
  const { send } = overview
  if (!send || !answer?.sent?.sealedTo) return undefined
  const posted = contents.of(state.self, 'answer')?.entry
  if (same(answer, { ...posted, sharing: undefined })) return undefined
  return {
    answer: { ...answer, sent: answer.sent },
    plan: send.plan,
    me: state.me,
    answers: lastEdition(send).answers,
  }
}
