/** Fetched when a calendar is first read or written. */
export const loadCalendarFiles = (): Promise<typeof import('../../calendar/files.ts')> =>
  import('../../calendar/files.ts')
