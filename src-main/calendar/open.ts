/** From the bytes of a file to the calendars in it. */
import { InputError } from '../../shared/errors.ts'
import { decodeText } from '../../shared/words/decode.ts'
import { ALONE, faultyCalendar, first, parseCalendars, type Component, type Tally } from './components.ts'
import { withWholeCharacters } from './folds.ts'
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

function* calendarsOfFile(name: string, bytes: Uint8Array, tally: Tally): Work<Component[]> {
  const known = parsed.get(bytes)?.deref()
  if (known) return known
  try {
    const calendars = yield* parseCalendars(decodeText(withWholeCharacters(bytes)), tally)
    calendars.forEach(upgradeVcalendar)
    for (const together of bySource(calendars)) markUnrelated(together)
    parsed.set(bytes, new WeakRef(calendars))
    return calendars
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error
  }
}

function bySource(calendars: Component[]): Component[][] {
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
    const calendars = yield* calendarsOfFile(name, bytes, tally)
    if (calendars.length > 0) return bySource(calendars).map((together) => ({ name, calendars: together }))
    const cause = bytes.length === 0 ? 'it is empty' : 'it has no line BEGIN:VCALENDAR'
    throw new InputError(
      `${name}: ${foreignFormat(name, decodeText(bytes)) ?? `this is not a calendar (.ics) file: ${cause}`}`,
    )
  }

  const sources: Source[] = []
  for (const entry of unzipCalendars(name, bytes))
    sources.push({
      name: `${name} (${entry.name})`,
      calendars: yield* calendarsOfFile(name, entry.bytes, tally),
    })
  if (sources.every(({ calendars }) => calendars.length === 0)) {
    // A zip lists the names of its files as they are.
    const apple = /\.icbu\/|Calendar\.sqlitedb/.test(decodeText(bytes.subarray(-65_536)))
    const cause = apple ? APPLE_ARCHIVE : foreignFormat(name, '')
    throw new InputError(
      `${name}: ${cause ?? 'this is not a calendar: the zip file holds no calendar (.ics) file'}`,
    )
  }
  for (const { calendars } of sources) if (calendars.length === 0) calendars.push(faultyCalendar('foreign'))
  return sources
}
