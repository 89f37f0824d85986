/** From the bytes of a file to the calendars in it. */
import { InputError } from '../../shared/errors.ts'
import { decodeUnicode } from '../../shared/text.ts'
import { type Component, faultyCalendar, parseCalendars } from './components.ts'
import { checkSize, isZip, unzipCalendars } from './unzip.ts'

/** One text: a whole file, or one entry of a zip. Events that share a UID within it belong together. */
export interface Source {
  name: string
  calendars: Component[]
}

export function openFile(name: string, bytes: Uint8Array): Source[] {
  checkSize(name, bytes.length)
  if (!isZip(bytes)) {
    const calendars = parseCalendars(decode(bytes))
    if (calendars.length > 0) return [{ name, calendars }]
    const cause = bytes.length === 0 ? 'it is empty' : 'it has no line BEGIN:VCALENDAR'
    throw new InputError(`${name}: this is not a calendar (.ics) file: ${cause}`)
  }

  const sources = unzipCalendars(name, bytes).map((entry) => ({
    name: `${name} (${entry.name})`,
    calendars: parseCalendars(decode(entry.bytes)),
  }))
  if (sources.every(({ calendars }) => calendars.length === 0))
    throw new InputError(`${name}: this is not a calendar: the zip file holds no calendar (.ics) file`)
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
