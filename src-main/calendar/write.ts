/** One's own meetings as a calendar file (RFC 5545). */
import ICAL from 'ical.js'
import { type Entry, ruleOf } from '../../shared/plan/calendar-entry.ts'
import { type Repeat, startOf } from '../../shared/plan/series.ts'
import { oneLine } from '../../shared/words/text.ts'
import { DAY, MINUTE } from '../../shared/time/time.ts'
import { changesOf, toInstant, toWall, zoneNamed } from '../../shared/time/zones.ts'

interface Person {
  name?: string
  email: string
}

export interface People {
  organiser: Person
  attendees: (Person & { optional: boolean })[]
}

export interface CalendarExport {
  /** Higher for each re-plan, so that a calendar moves the entry that it already has. */
  sequence: number
  stamp: number
  /** All of one plan. */
  entries: Entry[]
  /** The entry that these replace, as a calendar holds it. Its owner's reminders are kept. */
  earlier?: string
  /** Those of the entry at that index. Without them, importing the file makes no calendar send invitations. */
  people?(index: number): People
  /** Makes it a message of RFC 5546, which takes one entry and its people. */
  method?: 'REQUEST' | 'CANCEL'
}

/** jCal (RFC 7265), which ical.js writes from. */
type Property = [name: string, parameters: Record<string, string>, type: string, value: unknown]
type Component = [name: string, properties: Property[], components: Component[]]

// ical.js does not count the space that begins a folded line, which would make 76 octets of the 75 allowed.
ICAL.foldLength = 74

export function writeCalendar({ sequence, stamp, entries, earlier, people, method }: CalendarExport): string {
  const kept = earlier === undefined ? undefined : eventIn(earlier)
  // A calendar that was edited by hand has counted that too, and ignores a lower number.
  const edited = Number(kept?.getFirstPropertyValue('sequence') ?? -1)
  const version: Property[] = [
    ['sequence', {}, 'integer', Math.max(sequence, edited + 1)],
    utcTime('dtstamp', stamp),
  ]
  const alarms = kept?.getAllSubcomponents('valarm').map((alarm) => alarm.toJSON() as Component) ?? []
  const events = entries.flatMap((entry, index) =>
    timeProperties(entry).map((times): Component => {
      const status: Property = ['status', {}, 'text', method === 'CANCEL' ? 'CANCELLED' : 'CONFIRMED']
      const about = [...detailProperties(entry), status, ...(people ? peopleOf(people(index)) : [])]
      return ['vevent', [['uid', {}, 'text', entry.uid], ...version, ...times, ...about], alarms]
    }),
  )
  const header: Property[] = [
    ['version', {}, 'text', '2.0'],
    ['prodid', {}, 'text', '-//Tacit//Tacit//EN'],
  ]
  if (method) header.push(['method', {}, 'text', method])
  const repeat = entries.at(0)?.repeat
  return ICAL.stringify([
    'vcalendar',
    header,
    [...(repeat ? [definitionOf(repeat, entries)] : []), ...events],
  ])
}

function eventIn(text: string): ICAL.Component | undefined {
  try {
    return ICAL.Component.fromString(text).getFirstSubcomponent('vevent') ?? undefined
  } catch {
    return undefined
  }
}

function detailProperties({ title, description, location, url, observed }: Entry): Property[] {
  const given: Property[] = [
    ['summary', {}, 'text', plainText(title)],
    ['description', {}, 'text', plainText(description)],
    ['location', {}, 'text', plainText(location ?? '')],
    // ical.js escapes nothing in an address. In its standard form it has no line break.
    ['url', {}, 'uri', url !== undefined && URL.canParse(url) ? new URL(url).href : ''],
    ['transp', {}, 'text', observed ? 'TRANSPARENT' : 'OPAQUE'],
  ]
  return given.filter(([, , , value]) => value !== '')
}

/** Everyone has given their times already, so nobody is asked to reply. */
function peopleOf({ organiser, attendees }: People): Property[] {
  const property = (name: string, person: Person, parameters: Record<string, string> = {}): Property => {
    // Programs disagree on how these marks are written in a parameter.
    const cn = person.name && oneLine(person.name).replace(/["^\\]/g, '’')
    const address = person.email.replace(/[%?#/]/g, encodeURIComponent)
    return [name, { ...(cn && { cn }), ...parameters }, 'cal-address', `mailto:${address}`]
  }
  return [
    property('organizer', organiser),
    ...attendees.map((attendee) =>
      property('attendee', attendee, {
        role: attendee.optional ? 'OPT-PARTICIPANT' : 'REQ-PARTICIPANT',
        partstat: 'NEEDS-ACTION',
        rsvp: 'FALSE',
      }),
    ),
  ]
}

/** The times of each VEVENT that an entry takes. */
function timeProperties({ start, end, repeat }: Entry): Property[][] {
  const exact = [utcTime('dtstart', start), utcTime('dtend', end)]
  if (!repeat) return [exact]
  const zone = zoneNamed(repeat.zone)
  const local = (name: string, instant: number): Property => {
    return [name, { tzid: repeat.zone }, 'date-time', wallText(toWall(instant, zone))]
  }
  const named = (instant: number): boolean => toInstant(toWall(instant, zone), zone) === instant
  // Programs disagree on the length of a series whose first occurrence has a change of the clocks in it.
  const plain = zone(start) === zone(end) && named(start) && named(end)
  const series: Property[] = [
    local('dtstart', start),
    plain ? local('dtend', end) : ['duration', {}, 'duration', `PT${(end - start) / MINUTE}M`],
    ['rrule', {}, 'recur', ICAL.design.icalendar.value.recur.fromICAL(ruleOf(repeat))],
  ]
  // A local time cannot name the second pass of a repeated hour, so such a first occurrence is moved there.
  if (named(start)) return [series]
  return [series, [local('recurrence-id', start), ...exact]]
}

/** Each change of the clocks from a year before the series to a year after it. */
function definitionOf(repeat: Repeat, entries: Entry[]): Component {
  const zone = zoneNamed(repeat.zone)
  const starts = entries.map(({ start }) => start)
  const from = Math.floor(Math.min(...starts) / DAY - 366) * DAY
  const to = startOf(repeat, Math.max(...starts), repeat.count - 1) + 366 * DAY
  const parts = [from, ...changesOf(zone, from, to)].map((instant): Component => {
    const before = zone(instant - 1)
    const after = zone(instant)
    const summer = after > Math.min(zone(instant + 182 * DAY), zone(instant + 300 * DAY))
    const properties: Property[] = [
      ['dtstart', {}, 'date-time', wallText(instant + before)],
      ['tzoffsetfrom', {}, 'utc-offset', offsetText(before)],
      ['tzoffsetto', {}, 'utc-offset', offsetText(after)],
    ]
    return [summer ? 'daylight' : 'standard', properties, []]
  })
  return ['vtimezone', [['tzid', {}, 'text', repeat.zone]], parts]
}

function wallText(wall: number): string {
  return new Date(wall).toISOString().slice(0, 19)
}

function offsetText(offset: number): string {
  return (offset < 0 ? '-' : '+') + wallText(Math.abs(offset)).slice(11, 16)
}

function utcTime(name: string, instant: number): Property {
  return [name, {}, 'date-time', `${wallText(instant)}Z`]
}

/** ical.js escapes a line feed, but passes on a carriage return and other controls, which can end a line too. */
function plainText(text: string): string {
  return text.replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n').replace(/(?![\n\t])[\p{Cc}\p{Cs}]/gu, '\ufffd')
}
