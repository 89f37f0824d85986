/** The calendars in a zip file, as Google exports them. */
import { Unzip, UnzipInflate, unzipSync } from 'fflate'
import { InputError } from '../../shared/errors.ts'
import { LIMITS } from '../../shared/limits.ts'

export interface Entry {
  name: string
  bytes: Uint8Array
}

/** Deflate shrinks by a thousand at most, so one such piece cannot overshoot the limit by much. */
const PIECE_BYTES = 8192

export function checkSize(name: string, size: number, when = ''): void {
  if (size <= LIMITS.calendarBytes) return
  throw new InputError(
    `${name}: ${when}the file is larger than the limit of ${LIMITS.calendarBytes / 2 ** 20} MB`,
  )
}

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] < 8
}

/** macOS adds a "._name" of its own for each file that it zips. */
function isCalendarName(name: string): boolean {
  return /\.(ics|ical|icalendar|ifb|vcs)$/i.test(name) && !/(^|\/)\._/.test(name)
}

export function unzipCalendars(name: string, zip: Uint8Array): Entry[] {
  try {
    const entries = inflate(name, zip)
    // The directory is the end of a zip file, so a file that was cut short fails here.
    const sizes = listedSizes(zip)
    const whole = entries.every((entry) => sizes.get(entry.name) === entry.bytes.length)
    if (whole && entries.length === sizes.size) return entries
  } catch (error) {
    if (error instanceof InputError) throw error
  }
  throw new InputError(`${name}: the zip file is damaged, cut short or protected by a password`)
}

function listedSizes(zip: Uint8Array): Map<string, number> {
  const sizes = new Map<string, number>()
  let listed = 0
  unzipSync(zip, {
    filter: (file) => {
      if (++listed > zip.length) throw new Error('more entries than bytes')
      if (isCalendarName(file.name)) sizes.set(file.name, file.originalSize)
      return false
    },
  })
  return sizes
}

/** Counts what really comes out, whatever sizes the file states. */
function inflate(name: string, zip: Uint8Array): Entry[] {
  const entries: Entry[] = []
  let size = 0
  const reader = new Unzip((file) => {
    if (!isCalendarName(file.name)) return
    const chunks: Uint8Array[] = []
    file.ondata = (error, chunk, final) => {
      if (error) throw error
      checkSize(name, (size += chunk.length), 'once unzipped, ')
      chunks.push(chunk)
      if (final) entries.push({ name: file.name, bytes: Buffer.concat(chunks) })
    }
    file.start()
  })
  reader.register(UnzipInflate)
  for (let at = 0; at < zip.length; at += PIECE_BYTES)
    reader.push(zip.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= zip.length)
  return entries
}
