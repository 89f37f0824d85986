/** The calendars in a zip file, as Google exports them. */
import { gzipSync, unzipSync } from 'fflate'
import { InputError } from '../../shared/errors.ts'
import { LIMITS } from '../../shared/limits.ts'

export interface Entry {
  name: string
  bytes: Uint8Array
}

const MOST_ENTRIES = 10_000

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
  let listed = 0
  let wanted = 0
  let size = 0
  try {
    // fflate gives an entry no more room than it claims to need, so the claims bound the memory.
    const files = unzipSync(zip, {
      filter: (file) => {
        if (++listed > MOST_ENTRIES)
          throw new InputError(`${name}: the zip file holds more than the limit of ${MOST_ENTRIES} files`)
        if (!isCalendarName(file.name)) return false
        checkSize(
          name,
          (size += Math.max(file.originalSize, file.compression === 0 ? file.size : 0)),
          'once unzipped, ',
        )
        wanted++
        return true
      },
    })
    const entries = Object.entries(files).map(([path, bytes]) => ({ name: path, bytes }))
    if (entries.length === wanted && entries.every(({ bytes }) => isIntact(bytes, zip))) return entries
  } catch (error) {
    if (error instanceof InputError) throw error
  }
  throw new InputError(`${name}: the zip file is damaged, cut short or protected by a password`)
}

/** fflate neither checks nor shows checksums. A gzip stream ends with the same one, and the zip must hold it. */
function isIntact(entry: Uint8Array, zip: Uint8Array): boolean {
  const checksum = gzipSync(entry, { level: 0 }).subarray(-8, -4)
  return Buffer.from(zip.buffer, zip.byteOffset, zip.length).lastIndexOf(checksum) >= 0
}
