/**
 * From text to calendars and their parts. ical.js gives up a whole file at its first bad line and closes any
 * part at any END, so the nesting is followed here, where damage costs one event and leaves a mark.
 */
import { InputError } from '../../shared/errors.ts'
import { UNDECODED } from '../../shared/words/decode.ts'
import {
  type KnownParameters,
  parseProperty,
  plainProperty,
  type Property,
  TIME_PROPERTIES,
} from './property.ts'
import type { Work } from './slices.ts'

export interface Component {
  /** In lower case. */
  name: string
  line: number
  properties: Property[]
  components: Component[]
}

/** Damage is noted as a property, so that a stripped copy can carry it. */
export const FAULT = 'x-tacit-fault'
export const FAULTS = {
  unfinished: 'is cut short, so times may be missing',
  stray: 'has lines of an event that belong to none, so times may be missing',
  foreign: 'is not a calendar, and was left out',
  undecoded:
    'is not UTF-8 text, so events or time zones whose ids differ only in letters such as ä may be taken for each other. Save it as UTF-8',
  availability: 'gives working hours (VAVAILABILITY), which Tacit does not read',
  vague: 'repeats a number of times that may mean days, or weeks or months of them; the longer counts',
  replaced:
    'was left out, since a later event that looks unrelated has the same UID. Its time may be missing',
} as const
type Fault = keyof typeof FAULTS

/** In a stripped copy, the line at which an event began in the original. */
export const LINE = 'x-tacit-line'
/** The UID, before its @, that Tacit gave the entry from which this event was made. */
export const ENTRY = 'x-tacit-entry'
/** Marks a calendar as one entry or subscription of a server's, whose events have nothing to do with any others. */
export const ALONE = 'x-tacit-alone'
/** An ATTENDEE line with no answer yet, unparsed: there are many, and they matter only to all-day events. */
export const UNANSWERED = 'unanswered'

/** All other lines, descriptions and locations among them, are passed over unparsed. */
const WANTED = new Set([
  ...TIME_PROPERTIES,
  ...['uid', 'sequence', 'summary', 'duration', 'rrule', 'exrule', 'status', 'transp', 'attendee', 'method'],
  ...['tzid', 'tzoffsetfrom', 'tzoffsetto', 'x-wr-timezone', 'x-microsoft-cdo-busystatus', FAULT, LINE],
  ...['x-clipstart', 'x-clipend', 'tzuntil', 'version', 'tz', 'daylight', ENTRY, ALONE],
])
/** These lie directly in a calendar, so each one ends any other that is still open. */
const TOP_LEVEL = new Set(['vevent', 'vfreebusy', 'vtimezone', 'vtodo', 'vjournal', 'vavailability'])
const COMPONENT = /^:\s*(v[a-z]+|x-[a-z0-9-]+|standard|daylight|available|participant)[\s\p{Cc}]*$/iu
const NAME = /\s*[A-Za-z-]+\s*/y
const DEEPEST = 16

/** What one file may hold. A real calendar at the limit of size has less, and a crafted one is refused at once. */
const MOST = {
  faults: [1_000, 'parts that never end or are nested too deeply'],
  parts: [500_000, 'events and other parts'],
  lines: [5_000_000, 'lines that give times, titles or answers'],
} as const
export type Tally = Record<keyof typeof MOST, number>

export function first(component: Component, name: string): Property | undefined {
  return component.properties.find((property) => property.name === name)
}

export function all(component: Component, name: string): Property[] {
  return component.properties.filter((property) => property.name === name)
}

export function keyword(component: Component, name: string): string | undefined {
  return first(component, name)?.value.toUpperCase()
}

export function faultsOf(component: Component): Fault[] {
  const noted = all(component, FAULT).map(({ value }) => value)
  return noted.length === 0 ? [] : (Object.keys(FAULTS) as Fault[]).filter((fault) => noted.includes(fault))
}

export function faultyCalendar(fault: Fault): Component {
  const calendar = emptyComponent('vcalendar', 1)
  mark(calendar, fault)
  return calendar
}

export function emptyComponent(name: string, line: number): Component {
  return { name, line, properties: [], components: [] }
}

export function mark(component: Component, fault: Fault): void {
  const last = component.properties.at(-1)
  if (last?.name !== FAULT || last.value !== fault) component.properties.push(plainProperty(FAULT, fault))
}

/** For texts that are joined into one, so that an event in one is never taken for a later version of another's. */
export function markedAlone(text: string): string {
  return text.replace(/^\s*BEGIN:VCALENDAR[^\r\n]*/gim, `$&\r\n${ALONE}:1`)
}

/** Empty if the text is no calendar. Throws InputError once `tally`, which all texts of a file share, is past a limit. */
export function* parseCalendars(text: string, tally: Tally): Work<Component[]> {
  const tree = new Tree(tally)
  const lineBreak = /\r\r?\n|[\r\n]/g
  let line = ''
  let lineNumber = 0
  for (let at = 0, number = 1; at < text.length; number++) {
    const next = lineBreak.test(text) ? lineBreak.lastIndex : text.length
    let end = next
    while (end > at && (text[end - 1] === '\n' || text[end - 1] === '\r')) end--
    if (text[at] === ' ' || text[at] === '\t') {
      const piece = text.slice(at + 1, end)
      // An indented event reads as the tail of the line above it.
      if (/^\s*BEGIN:VEVENT\s*$/i.test(piece)) tree.markCalendar('stray')
      if (line === '') lineNumber = number
      line += piece
    } else if (end > at) {
      tree.take(line, lineNumber)
      line = text.slice(at, end)
      lineNumber = number
    }
    at = next
    if (number % 1000 === 0) yield
  }
  tree.take(line, lineNumber)
  tree.closeDownTo(0)
  return tree.calendars
}

class Tree {
  readonly calendars: Component[] = []
  private readonly open: Component[] = []
  private readonly parameters: KnownParameters = new Map()
  private readonly lowerCase = new Map<string, string>()

  constructor(private readonly tally: Tally) {}

  take(line: string, number: number): void {
    NAME.lastIndex = 0
    if (!NAME.test(line)) return
    const length = NAME.lastIndex
    const name = this.nameOf(line.slice(0, length))
    if (WANTED.has(name)) return this.add(name, line.slice(length))
    if (name === 'description') return this.addReference(line)
    // Outlook writes this in place of RRULE for lunar and other calendars.
    if (name === 'x-microsoft-rrule') return this.add('rrule', '')
    if (name !== 'begin' && name !== 'end') return

    // Joining files that lack a last line break puts one's end and the next one's beginning on one line.
    const rest = line.slice(length)
    const joined = rest.length > 20 && /^:VCALENDAR\s*BEGIN:VCALENDAR\s*$/i.test(rest)
    // So does a web server that adds a page of its own.
    const endsBeforePage = name === 'end' && /^:VCALENDAR/i.test(rest)
    const written = joined || endsBeforePage ? 'vcalendar' : COMPONENT.exec(rest)?.[1]
    const component = written && this.nameOf(written)
    if (component === undefined) return
    if (name === 'begin') this.begin(component, number)
    else this.end(component)
    if (joined) this.begin(component, number)
  }

  markCalendar(fault: Fault): void {
    const calendar = this.calendars.at(-1)
    if (calendar) mark(calendar, fault)
  }

  /** Closes parts whose END never came. What followed them may have been meant for the part around them. */
  closeDownTo(depth: number): void {
    if (this.open.length <= depth) return
    this.count('faults')
    if (depth === 0) mark(this.open[0], 'unfinished')
    if (this.open.length > 1) mark(this.open[1], 'unfinished')
    this.open.length = depth
  }

  /** One string for each name, however often it is written. */
  private nameOf(written: string): string {
    let name = this.lowerCase.get(written)
    if (name !== undefined) return name
    name = written.trim().toLowerCase()
    if (this.lowerCase.size < 1000) this.lowerCase.set(written, name)
    return name
  }

  private count(kind: keyof Tally): void {
    const [most, things] = MOST[kind]
    if (++this.tally[kind] > most)
      throw new InputError(`the file has more than the limit of ${most.toLocaleString('en')} ${things}`)
  }

  /** An entry that was made through a prefilled page names itself in its description: see calendar-links.ts. */
  private addReference(line: string): void {
    const reference = line.includes('Tacit-') && /Tacit-([0-9a-f]{32})/.exec(line)?.[1]
    if (reference) this.add(ENTRY, `:${reference}`)
  }

  private add(name: string, rest: string): void {
    if (name === 'attendee' && !/DECLINED|TENTATIVE|= ?"?DELEGATED/i.test(rest)) {
      if (/NEEDS-ACTION/i.test(rest)) this.keep(plainProperty(UNANSWERED, rest))
      return
    }
    if ((name === 'dtstart' || name === 'freebusy') && !TOP_LEVEL.has(this.open[1]?.name))
      return this.markCalendar('stray')
    if ((name === 'uid' || name === 'tzid') && rest.includes(UNDECODED)) this.markCalendar('undecoded')
    this.keep(parseProperty(name, rest, this.parameters))
  }

  private keep(property: Property): void {
    this.count('lines')
    if (property.value !== '') this.open.at(-1)?.properties.push(property)
  }

  private begin(name: string, line: number): void {
    this.count('parts')
    const component = emptyComponent(name, line)
    if (name === 'vcalendar') {
      this.closeDownTo(0)
      this.calendars.push(component)
    } else if (TOP_LEVEL.has(name)) {
      if (this.open.length === 0) this.begin('vcalendar', line)
      this.closeDownTo(1)
      if (name === 'vavailability') mark(this.open[0], 'availability')
    } else if (this.open.length === 0) return
    else if (this.open.length === DEEPEST) return this.count('faults')
    this.open.at(-1)?.components.push(component)
    this.open.push(component)
  }

  private end(name: string): void {
    const depth = this.open.findLastIndex((component) => component.name === name)
    if (depth < 0) return
    this.closeDownTo(depth + 1)
    this.open.pop()
  }
}
