/** Pages of Google Calendar and Outlook with an entry filled in. Opening one shows the entry to that provider. */
import { type Entry, ruleOf } from './calendar-entry.ts'
import { WINDOWS_LINK_LENGTH } from '../api/shell.ts'
import { offsetAt } from '../time/time.ts'

/** Both pages read the description as HTML. */
function htmlOf({ description, uid }: Entry): string {
  // The provider gives the entry a UID of its own. By this line Tacit knows it again, so that it blocks no re-plan.
  return `${description}\n\nTacit-${uid.split('@')[0]}`
    .trim()
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/\r?\n/g, '<br>')
}

function link(page: string, fields: Record<string, string | undefined>): string {
  const given = Object.entries(fields).filter((field): field is [string, string] => field[1] !== undefined)
  // Outlook takes a plus for a plus.
  return `${page}?${new URLSearchParams(given).toString().replaceAll('+', '%20')}`
}

/** Cuts the description, then the location and then the title, until Windows can pass the link on. The saved file has it all. */
function fitted(entry: Entry, linkTo: (entry: Entry) => string): string {
  const cut = { ...entry }
  for (const field of ['description', 'location', 'title'] as const) {
    const letters = [...(entry[field] ?? '')].slice(0, WINDOWS_LINK_LENGTH)
    while (letters.length > 0 && linkTo(cut).length > WINDOWS_LINK_LENGTH) {
      letters.length = Math.floor(0.95 * letters.length)
      cut[field] = `${letters.join('')}…`
    }
  }
  return linkTo(cut)
}

function atGoogle(entry: Entry): string {
  const { title, start, end, location, repeat } = entry
  // A series is given by its zone's clocks, so that it follows them.
  const stamp = (instant: number): string =>
    new Date(instant + (repeat ? offsetAt(instant, repeat.zone) : 0))
      .toISOString()
      .replace(/[-:]|\.\d+/g, '')
      .replace('Z', repeat ? '' : 'Z')
  return link('https://calendar.google.com/calendar/render', {
    action: 'TEMPLATE',
    text: title,
    dates: `${stamp(start)}/${stamp(end)}`,
    ctz: repeat?.zone,
    recur: repeat && `RRULE:${ruleOf(repeat)}`,
    location,
    details: htmlOf(entry),
  })
}

/** Each is the path that its service is reported to take. At work, the other has been seen to load for ever. */
const OUTLOOK = {
  work: 'https://outlook.office.com/calendar/0/action/compose',
  personal: 'https://outlook.live.com/calendar/0/deeplink/compose',
}

function atOutlook(entry: Entry, page: string): string {
  const stamp = (instant: number): string => `${new Date(instant).toISOString().slice(0, 19)}Z`
  return link(page, {
    path: '/calendar/action/compose',
    rru: 'addevent',
    subject: entry.title,
    startdt: stamp(entry.start),
    enddt: stamp(entry.end),
    location: entry.location,
    body: htmlOf(entry),
  })
}

export const googleLink = (entry: Entry): string => fitted(entry, atGoogle)

/** Undefined for a series, which Outlook's page cannot take: offer the file instead. */
export function outlookLink(entry: Entry, account: keyof typeof OUTLOOK): string | undefined {
  return entry.repeat ? undefined : fitted(entry, (cut) => atOutlook(cut, OUTLOOK[account]))
}
