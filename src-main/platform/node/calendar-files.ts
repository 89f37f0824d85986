/** Node has the readers and the writer of calendar files at hand. A page fetches them when they are first needed. */
import * as files from '../../calendar/files.ts'

export const loadCalendarFiles = async (): Promise<typeof files> => files
