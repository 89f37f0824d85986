/** The calendar file of --ics. */
import { access, constants, stat, writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import type { Result } from '../../../../shared/api/views.ts'
import { InputError } from '../../../../shared/errors.ts'
import { fileError } from '../../../platform/node/files.ts'
import type { Attendance } from './attendance.ts'

export async function checkWritable(path: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined)
  if (existing?.isDirectory()) throw new InputError(`--ics ${path}: this is a folder, not a file`)
  await access(existing ? path : dirname(path), constants.W_OK).catch((error: unknown) => {
    throw fileError(`--ics ${path}`, error)
  })
}

/** Returns a failure rather than throwing it, so that the times are still printed. */
export async function saveTimes(
  { id, api, options: { ics }, output }: Attendance,
  { meetings }: Result,
): Promise<Error | undefined> {
  if (ics === undefined) return undefined
  if (meetings.length === 0)
    return void output.warn(`You have no times in this plan, so ${ics} was not written.`)
  const { text } = await api.call('exportCalendar', { id })
  return writeFile(ics, text, { mode: 0o600 }).then(
    () => undefined,
    (error: unknown) => fileError(ics, error),
  )
}
