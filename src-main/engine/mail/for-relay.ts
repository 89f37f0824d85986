/** From a stored letter to what the relay is handed: its text, its HTML and its calendar part. */
import { escapeHtml } from '../../../shared/words/text.ts'
import { writeCalendar } from '../../calendar/write.ts'
import type { Letter } from '../../network/mail.ts'
import type { Content, StoredLetter } from './stored.ts'

/** Only the plan's own link becomes one. Nothing is loaded from anywhere. */
function bodyAsHtml({ body, link }: Content): string {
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
  return { id, to, name, replyTo, subject, text: `${body}\n`, html: bodyAsHtml(content), calendar }
}
