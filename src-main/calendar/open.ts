/** From the bytes of a file to the calendars in it. */
import { InputError } from '../../shared/errors.ts'
import { decodeUnicode } from '../../shared/words/text.ts'
import { ALONE, faultyCalendar, first, parseCalendars, type Component, type Tally } from './components.ts'
import { APPLE_ARCHIVE, foreignFormat } from './foreign.ts'
import { isMail } from './mail.ts'
import { markUnrelated } from './shared-uids.ts'
import { atOnce, type Work } from './slices.ts'
import { checkSize, isZip, unzipCalendars } from './unzip.ts'
import { upgradeVcalendar } from './vcalendar.ts'

/** A whole file, one entry of a zip, or one entry of a server. Events that share a UID within it belong together. */
export interface Source {
  name: string
  calendars: Component[]
}

/** Throws InputError for what is no calendar, or is past a limit. */
export function checkCalendar(name: string, bytes: Uint8Array): void {
  atOnce(openFile(name, bytes))
}

/** A calendar that was fetched is stripped and then read, and need not be parsed for each. Memory may take it back. */
const parsed = new WeakMap<Uint8Array, WeakRef<Component[]>>()

function* parse(name: string, bytes: Uint8Array, tally: Tally): Work<Component[]> {
  const known = parsed.get(bytes)?.deref()
  if (known) return known
  try {
    const calendars = yield* parseCalendars(decode(bytes), tally)
    calendars.forEach(upgradeVcalendar)
    for (const together of groupsOf(calendars)) markUnrelated(together)
    parsed.set(bytes, new WeakRef(calendars))
    return calendars
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error
  }
}

function groupsOf(calendars: Component[]): Component[][] {
  const standsAlone = (calendar: Component): boolean => first(calendar, ALONE) !== undefined
  return [
    calendars.filter((each) => !standsAlone(each)),
    ...calendars.filter(standsAlone).map((each) => [each]),
  ]
}

export function* openFile(name: string, bytes: Uint8Array): Work<Source[]> {
  checkSize(name, bytes.length)
  // Read as it is, an encoded invitation would give wrong times or none.
  if (isMail(bytes)) throw new InputError(`${name}: this is an e-mail. Save its invitation as an .ics file`)
  const tally: Tally = { faults: 0, parts: 0, lines: 0 }
  if (!isZip(bytes)) {
    const calendars = yield* parse(name, bytes, tally)
    if (calendars.length > 0) return groupsOf(calendars).map((together) => ({ name, calendars: together }))
    const cause = bytes.length === 0 ? 'it is empty' : 'it has no line BEGIN:VCALENDAR'
    throw new InputError(
      `${name}: ${foreignFormat(name, decode(bytes)) ?? `this is not a calendar (.ics) file: ${cause}`}`,
    )
  }

  const sources: Source[] = []
  for (const entry of unzipCalendars(name, bytes))
    sources.push({ name: `${name} (${entry.name})`, calendars: yield* parse(name, entry.bytes, tally) })
  if (sources.every(({ calendars }) => calendars.length === 0)) {
    // A zip lists the names of its files as they are.
    const apple = /\.icbu\/|Calendar\.sqlitedb/.test(Buffer.from(bytes.subarray(-65_536)).toString('latin1'))
    const cause = apple ? APPLE_ARCHIVE : foreignFormat(name, '')
    throw new InputError(
      `${name}: ${cause ?? 'this is not a calendar: the zip file holds no calendar (.ics) file'}`,
    )
  }
  for (const { calendars } of sources) if (calendars.length === 0) calendars.push(faultyCalendar('foreign'))
  return sources
}

/** Times and keywords are ASCII in every code page, so a wrong guess can only misspell a title in a warning. */
function decode(bytes: Uint8Array): string {
  const unicode = decodeUnicode(bytes)
  if (unicode !== undefined) return unicode

  // UTF-16 that was cut inside a character: the zero bytes of its ASCII show the byte order.
  if (bytes[2] === 0 && bytes[3] !== 0) return new TextDecoder('utf-16be').decode(bytes)
  if (bytes[2] !== 0 && bytes[3] === 0) return new TextDecoder('utf-16le').decode(bytes)

  // Some programs fold a line in the middle of a UTF-8 character: move the fold behind it.
  const raw = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1')
  const refolded = Buffer.from(raw.replace(/(\r?\n[ \t])([\x80-\xbf]{1,3})/g, '$2$1'), 'latin1')
  return decodeUnicode(refolded) ?? raw.replaceAll('\xef\xbb\xbf', '')
}
