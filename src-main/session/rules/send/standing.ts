/** Whether one's own Send still stands, as its sender's app sees it. */
import type { OwnSend, Progress, Prospect, Seating } from '../../model/overview.ts'
import type { Send } from '../../model/send.ts'
import type { Situation } from '../../model/situation.ts'
import { isTrustee, type SessionState } from '../../model/state.ts'
import { expiryOf } from '../../model/terms.ts'
import { endOf } from '../ending.ts'
import { ANSWERED_ELSEWHERE, isAnsweredElsewhere, ownVersion } from '../other-copy.ts'
import { holderKeysOf } from '../places.ts'
import { changeOfKeys, changeSince } from './consent.ts'
import { keysIn } from './judging.ts'
import { standingSend } from './making.ts'
import { spent } from './uses.ts'

const EARLIER_DEVICE = 'The answer from your earlier device counts until you send one from this one.'

const KEY_ERASED =
  'This device took the plan to be over, perhaps because its clock was wrong, and erased its key. Send again to go on.'

type Facts = Seating & Progress & Prospect

export function ownSendOf(situation: Situation, facts: Facts): OwnSend {
  const { state } = situation
  const answeredElsewhere = !state.closed && isAnsweredElsewhere(situation)
  const change = answeredElsewhere ? ANSWERED_ELSEWHERE : whyAskedAgain(situation, facts)
  const send = change ? undefined : standingSend(state)
  return { send, change, answeredElsewhere, ownVersion: ownVersion(situation) }
}

function whyAskedAgain({ state, now }: Situation, facts: Facts): string | undefined {
  const { terms, roster, scope, current, running, unread } = facts
  const send = standingSend(state)
  if (!send) return state.change ?? (roster.agreedDevices.includes(state.self) ? EARLIER_DEVICE : undefined)
  const change = changeSinceSend(send, facts, state.me)
  if (change || current || running !== undefined || unread.length > 0) return change
  if (!state.keys.private && !state.closed && now < Math.min(expiryOf(terms), endOf(state))) return KEY_ERASED
  return spent(send.used, scope)
}

/** Why one's own Send does not cover the plan and its holders as they are now, if it does not. */
export function changeSinceSend(send: Send, facts: Seating & Prospect, me: string): string | undefined {
  const { terms, roster, ownSeat } = facts
  return (
    changeSince(send, facts, me) ??
    // Until a Send names keys, it is tied to those of its answer on the board.
    changeOfKeys(send.keys ?? keysIn(ownSeat?.sent), holderKeysOf(roster), terms)
  )
}

/** Whether this app may take part in a run: with a Send that stands, or as a trustee that has not just ended one. */
export function mayRun(state: SessionState, { send }: OwnSend): boolean {
  return isTrustee(state) ? state.fault === undefined : send !== undefined
}
