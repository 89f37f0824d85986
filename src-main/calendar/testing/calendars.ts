/** Short ways to write calendars and read them back. */
import { expect } from 'vitest'
import { type Interval, parseTime } from '../../../shared/time/time.ts'
import { type CalendarQuery, readCalendars, stripCalendar } from '../index.ts'

export const block = (name: string, ...lines: string[]) =>
  [`BEGIN:${name}`, ...lines, `END:${name}`].join('\r\n')
export const event = (...lines: string[]) => block('VEVENT', ...lines)
export const calendar = (...parts: string[]) => `${block('VCALENDAR', 'VERSION:2.0', ...parts)}\r\n`

/** As in "03-22 09:00/10:00", in UTC. The end has a date only if it is another. */
export function shown(intervals: Interval[]) {
  return intervals.map((interval) => {
    const [from, to] = interval.map((instant) =>
      new Date(instant).toISOString().slice(5, 16).replace('T', ' '),
    )
    return `${from}/${to.startsWith(from.slice(0, 5)) ? to.slice(6) : to}`
  })
}

/** Reads a file, and checks on the way that its stripped copy says the same. */
export function readBoth(bytes: Uint8Array, query: CalendarQuery) {
  const result = readCalendars([{ name: 'work.ics', bytes }], query)
  const copy = stripCalendar('work.ics', bytes)
  const again = readCalendars([{ name: 'work.ics', bytes: Buffer.from(copy) }], query)
  const unnamed = (warnings: string[]) =>
    warnings.map((text) =>
      text
        .replace(/^work\.ics \(.*?\):/, 'work.ics:')
        .replace(/(the event|busy times) ".*" (of \d|\(line)/, '$1 $2'),
    )
  expect({ ...again, warnings: unnamed(again.warnings) }).toEqual({
    ...result,
    warnings: unnamed(result.warnings),
  })
  return result
}

/** The window is March and April 2027 unless given. Europe's clocks change on 28 March, America's on the 14th. */
export function read(
  file: string | Uint8Array,
  { from = '2027-03-01', to = '2027-05-01', zone = 'UTC', email = '', alsoCopy = true } = {},
) {
  const query = { from: parseTime(from, 'UTC'), to: parseTime(to, 'UTC'), zone, email: email || undefined }
  const bytes = typeof file === 'string' ? Buffer.from(file) : file
  const { busy, tentative, warnings } = alsoCopy
    ? readBoth(bytes, query)
    : readCalendars([{ name: 'work.ics', bytes }], query)
  return { busy: shown(busy), tentative: shown(tentative), warnings }
}

/** The busy times of a calendar that must read without a warning. */
export function busyOf(...[file, options]: Parameters<typeof read>) {
  const { busy, warnings } = read(file, options)
  expect(warnings).toEqual([])
  return busy
}
