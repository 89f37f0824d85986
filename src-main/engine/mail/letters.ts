/** From a message for one reader to a letter that can be stored, and from that to what the relay is handed. */
import { organiserName } from '../../../shared/words/people.ts'
import type { Reader } from '../../../shared/mail/addressees.ts'
import type { LetterKind } from '../../../shared/api/mail.ts'
import type { Message, Writing } from '../../../shared/mail/texts.ts'
import { escapeHtml } from '../../../shared/words/text.ts'
import { writeCalendar } from '../../calendar/write.ts'
import type { Letter } from '../../network/mail.ts'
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
  return {
    id: letterId(seat, to, about),
    seat,
    kind,
    to,
    at: now,
    pass,
    state: 'queued',
    atRelay: false,
    content: { ...message, name: organiserName(view), replyTo, event },
  }
}

/** Only the plan's own link becomes one. Nothing is loaded from anywhere. */
function htmlOf({ body, link }: Content): string {
  const anchor = `<a href="${escapeHtml(link)}">${link.startsWith('http') ? 'Open in Tacit' : escapeHtml(link)}</a>`
  const paragraphs = body.split('\n\n').map((paragraph) => {
    const lines = paragraph.split('\n').map((line) => (line === link ? anchor : escapeHtml(line)))
    return `<p>${lines.join('<br>')}</p>`
  })
  return `<!doctype html>\n<html lang="en"><body>\n${paragraphs.join('\n')}\n</body></html>\n`
}

/** `from` is the relay's address, which a calendar must find again as the meeting's organiser. */
export function forRelay({ id, to, at }: StoredLetter, content: Content, from: string): Letter {
  const { name, replyTo, subject, body, event } = content
  const calendar = event && {
    method: event.method,
    text: writeCalendar({
      method: event.method,
      sequence: event.sequence,
      stamp: at,
      entries: [event.entry],
      people: () => ({
        organiser: { name, email: from },
        attendees: [{ email: to, optional: event.optional }],
      }),
    }),
  }
  return { id, to, name, replyTo, subject, text: `${body}\n`, html: htmlOf(content), calendar }
}
