/** From a message for one reader to a letter that can be stored. */
import { organiserName } from '../../../shared/words/people.ts'
import type { Reader } from '../../../shared/mail/addressees.ts'
import type { LetterKind } from '../../../shared/api/mail.ts'
import type { Message, Writing } from '../../../shared/mail/texts.ts'
import { planWindow } from '../../../shared/plan/plan.ts'
import { DAY } from '../../../shared/time/time.ts'
import { hash } from '../../session/records/digest.ts'
import type { MailFacts } from './facts.ts'
import type { Content, StoredLetter } from './stored.ts'

export interface Occasion {
  kind: LetterKind
  /** What it is about. A reader gets one letter for each. */
  about: unknown[]
  write(writing: Writing): Message
  event?: Content['event']
}

/** A plan whose dates are past is solved as written, so its letters too are worth sending for a while. */
const LEAST_LIFE_MS = 7 * DAY

export const letterId = (...parts: unknown[]): string => hash('letter', ...parts).slice(0, 32)

export function letterTo(
  facts: MailFacts,
  reader: Reader,
  { kind, about, write, event }: Occasion,
): StoredLetter {
  const { view, plan, now, replyTo } = facts
  const { seat, to, zone = facts.zone } = reader
  const { link, pass } = facts.linkFor(seat)
  const message = write({ view, plan, link, seat, zone, now })
  const until = event ? undefined : Math.max(planWindow(plan)[1], now + LEAST_LIFE_MS)
  return {
    id: letterId(seat, to, about),
    seat,
    kind,
    to,
    at: now,
    pass,
    state: 'queued',
    atRelay: false,
    content: { ...message, name: organiserName(view), replyTo, event, until },
  }
}
