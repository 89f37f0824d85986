/**
 * A copy of a calendar that is safe to store. Only what the reader uses is written, and each value only if it
 * reads as what it should be, so that no free text can slip through. The names of zones are all the text it keeps.
 */
import { all, type Component, ENTRY, FAULT, faultsOf, first, keyword, LINE } from './components.ts'
import { isInvitation } from './coverage.ts'
import { entryIn, readSequence, uidOf } from './event.ts'
import { openFile } from './open.ts'
import { itemsOf, type Property, TIME_PROPERTIES, UNREADABLE } from './property.ts'
import { readRule } from './rule.ts'
import { atOnce, type Work } from './slices.ts'
import { attendeeReplies, hashedAddress, KEYWORDS, periodStatus } from './status.ts'
import { checkSize } from './unzip.ts'
import { readLength, readOffset, readPeriod, readTime } from './values.ts'
import { lineOf } from './warnings.ts'
import { observancesOf } from './zone-definition.ts'
import { cleanTzid } from './zones.ts'

type Clean = (property: Property) => string

const single =
  (read: (text: string) => unknown): Clean =>
  ({ value }) =>
    read(value) === undefined ? UNREADABLE : value
const list =
  (read: (text: string) => unknown): Clean =>
  (property) =>
    itemsOf(property)
      .map((value) => single(read)({ ...property, value }))
      .join(',')
const rule: Clean = ({ value }) => readRule(value)?.text ?? UNREADABLE

const VALUES = new Map<string, Clean>([
  ['dtstart', single(readTime)],
  ['dtend', single(readTime)],
  ['recurrence-id', single(readTime)],
  ['x-clipstart', single(readTime)],
  ['x-clipend', single(readTime)],
  ['tzuntil', single(readTime)],
  ['duration', single(readLength)],
  ['exdate', list(readTime)],
  ['rdate', list(readPeriod)],
  ['freebusy', list(readPeriod)],
  ['rrule', rule],
  ['exrule', rule],
  ['tzoffsetfrom', single(readOffset)],
  ['tzoffsetto', single(readOffset)],
  ['sequence', ({ value }) => String(readSequence(value))],
])

export function stripCalendar(name: string, bytes: Uint8Array): string {
  return atOnce(stripInSteps(name, bytes))
}

export function* stripInSteps(name: string, bytes: Uint8Array): Work<string> {
  // A UID may hold anything, an address included. Only which events of one source share it matters.
  let count = 0
  const texts: string[] = []
  for (const { calendars } of yield* openFile(name, bytes)) {
    const uids = new Map<string, number>()
    const numberOf = (uid: string): number => {
      if (!uids.has(uid)) uids.set(uid, ++count)
      return uids.get(uid) as number
    }
    for (const calendar of calendars) texts.push(yield* calendarText(calendar, numberOf))
  }
  const text = `${texts.join('\r\n')}\r\n`
  checkSize(name, Buffer.byteLength(text), 'as a stored copy, ')
  return text
}

function* calendarText(calendar: Component, numberOf: (uid: string) => number): Work<string> {
  const zone = first(calendar, 'x-wr-timezone')
  const lines = [
    'VERSION:2.0',
    ...(isInvitation(calendar) ? [`METHOD:${keyword(calendar, 'method')}`] : []),
    ...valueLines(calendar),
    ...(zone ? [`X-WR-TIMEZONE:${cleanTzid(zone.value)}`] : []),
  ]
  for (const part of calendar.components) {
    if (part.name === 'vtimezone') lines.push(zoneText(part))
    else if (part.name === 'vevent' || part.name === 'vfreebusy') lines.push(eventText(part, numberOf))
    yield
  }
  return enclose(calendar, lines)
}

function zoneText(zone: Component): string {
  return enclose(zone, [
    ...all(zone, 'tzid').map(({ value }) => `TZID:${cleanTzid(value) || UNREADABLE}`),
    ...valueLines(zone),
    ...observancesOf(zone).map((part) => enclose(part, valueLines(part))),
  ])
}

function eventText(event: Component, numberOf: (uid: string) => number): string {
  const lines = [`${LINE.toUpperCase()}:${lineOf(event)}`, ...valueLines(event)]
  const uid = uidOf(event)
  if (uid) lines.push(`UID:${numberOf(uid)}`)
  const entry = entryIn(event)
  if (entry) lines.push(`${ENTRY.toUpperCase()}:${entry}`)
  for (const [name, meanings] of Object.entries(KEYWORDS)) {
    const value = keyword(event, name)
    if (value && meanings[value]) lines.push(`${name.toUpperCase()}:${value}`)
  }
  for (const { addresses, status } of attendeeReplies(event))
    for (const address of addresses)
      lines.push(
        `ATTENDEE;PARTSTAT=${status === 'free' ? 'DECLINED' : 'TENTATIVE'}:${hashedAddress(address)}`,
      )
  return enclose(event, lines)
}

function valueLines({ properties }: Component): string[] {
  const lines: string[] = []
  for (const property of properties) {
    const clean = VALUES.get(property.name)
    if (clean)
      lines.push(`${property.name.toUpperCase()}${parameterText(property)}:${clean(property) || ','}`)
  }
  return lines
}

function parameterText(property: Property): string {
  const { value, tzid, range } = property.parameters
  const reach = range?.trim().toUpperCase()
  const status = periodStatus(property)
  let text = value === 'DATE' ? ';VALUE=DATE' : ''
  if (reach) text += `;RANGE=${reach === 'THISANDFUTURE' ? reach : 'THISANDPRIOR'}`
  if (status !== 'busy') text += `;FBTYPE=${status === 'free' ? 'FREE' : 'BUSY-TENTATIVE'}`
  return tzid && TIME_PROPERTIES.has(property.name) ? `${text};TZID="${cleanTzid(tzid)}"` : text
}

function enclose(component: Component, lines: string[]): string {
  const name = component.name.toUpperCase()
  const faults = faultsOf(component).map((fault) => `${FAULT.toUpperCase()}:${fault}`)
  return [`BEGIN:${name}`].concat(faults, lines, `END:${name}`).join('\r\n')
}
