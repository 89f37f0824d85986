/** What the organiser says to the first message on a link, and so all that an outsider can learn. */
import { timingSafeEqual } from 'node:crypto'
import type { Dismissal, Message, MessageOf } from './messages.ts'
import { isScheduled } from './phase.ts'
import type { OrganiserRecord } from './record.ts'
import { claiming, isDismissal } from './roster.ts'
import { partyOf } from './terms.ts'

export interface Reception {
  /** The record with a new claim in it, to be stored before answering. */
  claimed?: OrganiserRecord
  /** With none, the link is closed and the peer asks again later. */
  answer?: Message
}

const DENIED: Reception = { answer: { type: 'denied' } }

/** Why a peer that has asked for a seat is no longer welcome, if it is not. */
export function dismissalOf({ claims, closed }: OrganiserRecord, peer: string): Dismissal | undefined {
  const state = claims[peer]?.state ?? 'refused'
  if (state === 'leaving') return 'left'
  return isDismissal(state) ? state : closed
}

function answerTo(record: OrganiserRecord, peer: string): Message {
  const why = dismissalOf(record, peer)
  return why ? { type: 'dismissed', why } : { type: 'welcome' }
}

function previewFor({ terms, self }: OrganiserRecord, peer: string, durable: boolean): Message {
  const { title, participants } = terms.plan
  const own = partyOf(terms, peer)
  const seats = participants.filter((_, party) => (own >= 0 ? party === own : !terms.seats[party]))
  return { type: 'preview', title, organiser: participants[partyOf(terms, self)], seats, durable }
}

export function receive(
  record: OrganiserRecord,
  peer: string,
  message: MessageOf<'hello' | 'peek'>,
  durable: boolean,
): Reception {
  const { secret } = message
  const invited = secret !== undefined && timingSafeEqual(Buffer.from(secret), Buffer.from(record.secret))
  const seated = partyOf(record.terms, peer) >= 0
  const entitled = !record.closed && (invited || record.announce || seated)
  if (message.type === 'peek') return entitled ? { answer: previewFor(record, peer, durable) } : DENIED

  const { claim } = message
  if (!claim) return DENIED
  if (claim.ticket === record.claims[peer]?.ticket) return { answer: answerTo(record, peer) }
  if (!entitled || (seated && claim.seat !== record.claims[peer]?.seat)) return DENIED
  // Coming back anew voids the terms, which only the organiser may do once times are agreed.
  if (isScheduled(record)) return { answer: { type: 'dismissed', why: 'finished' } }
  const claimed = claiming(record, peer, claim, invited)
  return { claimed, answer: claimed && answerTo(claimed, peer) }
}
