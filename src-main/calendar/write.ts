/** One's own meetings as a calendar file (RFC 5545). */
import { createHash } from 'node:crypto'
import ICAL from 'ical.js'

export interface CalendarExport {
  /** The plan's id. */
  plan: string
  title: string
  /** Higher for each re-plan, so that a calendar moves the entry that it already has. */
  sequence: number
  stamp: number
  meetings: { id: string; title: string; start: number; end: number }[]
}

// ical.js does not count the space that begins a folded line, which would make 76 octets of the 75 allowed.
ICAL.foldLength = 74

/** Names no attendee or organiser, so that importing it makes no calendar send invitations. */
export function writeCalendar({ plan, title, sequence, stamp, meetings }: CalendarExport): string {
  const events = meetings.map((meeting) => [
    'vevent',
    [
      ['uid', {}, 'text', meetingUid(plan, meeting.id)],
      ['sequence', {}, 'integer', sequence],
      ['dtstamp', {}, 'date-time', utc(stamp)],
      ['dtstart', {}, 'date-time', utc(meeting.start)],
      ['dtend', {}, 'date-time', utc(meeting.end)],
      ['summary', {}, 'text', plainText(meeting.title)],
      ...(title === meeting.title ? [] : [['description', {}, 'text', plainText(title)]]),
      ['status', {}, 'text', 'CONFIRMED'],
      ['transp', {}, 'text', 'OPAQUE'],
    ],
    [],
  ])
  const header = [
    ['version', {}, 'text', '2.0'],
    ['prodid', {}, 'text', '-//Tacit//Tacit//EN'],
  ]
  return ICAL.stringify(['vcalendar', header, events])
}

/** A hash, so that a calendar service does not learn the plan's id. */
function meetingUid(plan: string, meeting: string): string {
  const hash = createHash('sha256').update(JSON.stringify(['tacit meeting', plan, meeting]))
  return `${hash.digest('hex').slice(0, 32)}@tacit`
}

function utc(instant: number): string {
  return `${new Date(instant).toISOString().slice(0, 19)}Z`
}

/** ical.js escapes a line feed, but passes on a carriage return and other controls, which can end a line too. */
function plainText(text: string): string {
  return text.replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n').replace(/(?![\n\t])[\p{Cc}\p{Cs}]/gu, '\ufffd')
}
