import { InputError } from '../../shared/errors.ts'
import { LIMITS } from '../../shared/limits.ts'
import { readUserFile } from '../platform/node/files.ts'
import { APPLE_ARCHIVE } from './foreign.ts'
import { unwrapMail } from './mail.ts'

/** The bytes of a file that a user names, ready for `readCalendars`. */
export async function loadCalendar(path: string): Promise<Uint8Array> {
  // It looks like a file in the Finder, and is a folder.
  if (/\.icbu[\\/]?$/i.test(path)) throw new InputError(`${path}: ${APPLE_ARCHIVE}`)
  return unwrapMail(path, await readUserFile(path, LIMITS.calendarBytes))
}
