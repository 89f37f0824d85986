import moment from 'moment-timezone'
import { expect, onTestFinished, test, vi } from 'vitest'
import {
  atClock,
  dateAt,
  formatOffset,
  formatRange,
  formatTime,
  isZone,
  machineZone,
  offsetAt,
  parseTime,
  wallClock,
} from './time.ts'
import { changesOf, zoneNamed, zoneNames } from './zones.ts'

const CLOCK = { hour: '2-digit', minute: '2-digit' } as const

test('every zone has the offsets that moment-timezone unpacks, on both sides of each change', () => {
  const wrong = moment.tz.names().filter((name) => {
    const [ours, theirs] = [zoneNamed(name), moment.tz.zone(name)!]
    const instants = [0, ...theirs.untils.slice(0, -1).flatMap((until) => [until - 1, until])]
    return instants.some((at) => ours(at) + Math.round(theirs.utcOffset(at) * 60_000) !== 0)
  })
  expect(wrong).toEqual([])
})

test('knows every zone that the runtime lists, in any case, and no bare offset', () => {
  const names = [
    ...Intl.supportedValuesOf('timeZone'),
    ...zoneNames(),
    'europe/BERLIN',
    'US/Pacific-New',
    'SystemV/EST5',
    'SystemV/PST8PDT',
  ]
  expect(names.filter((name) => !isZone(name))).toEqual([])
  expect(['+01:00', 'Berlin', 'PST', '', 'constructor', 'US/Nowhere'].filter(isZone)).toEqual([])
})

test('Vancouver stays on UTC-7 in the winter of 2027, whatever the runtime believes', () => {
  const [zone, start] = ['America/Vancouver', Date.parse('2027-01-12T16:00Z')]
  expect(atClock('2027-01-12', '09:00', zone)).toBe(start)
  expect(parseTime('2027-01-12T09:00', zone)).toBe(start)
  expect(wallClock(start, zone)).toEqual({
    date: '2027-01-12',
    weekday: 'tue',
    minutes: 540,
    offset: -7 * 3_600_000,
  })
  expect(dateAt(Date.parse('2027-01-12T07:30Z'), zone)).toBe('2027-01-12')
  expect(formatTime(start, zone, CLOCK, 'en-GB')).toBe('09:00')
  expect(formatRange(start, start + 3_600_000, zone, CLOCK, 'en-GB')).toMatch(/^09:00\s?–\s?10:00$/)
  expect(formatOffset(start, zone)).toBe('GMT-7')
})

test('a machine in a zone that is newer than the data keeps its offset', () => {
  onTestFinished(() => void vi.restoreAllMocks())
  vi.spyOn(Intl.DateTimeFormat.prototype, 'resolvedOptions').mockReturnValue({ timeZone: 'Asia/Newtown' })
  vi.spyOn(Date.prototype, 'getTimezoneOffset').mockReturnValue(-345)
  expect(offsetAt(Date.UTC(2027, 0), machineZone())).toBe(345 * 60_000)
})

test('a range across a change of the clocks gives both offsets', () => {
  const [from, to] = [Date.parse('2027-10-31T00:30Z'), Date.parse('2027-10-31T01:30Z')]
  expect(formatRange(from, to, 'Europe/Berlin', CLOCK, 'en-GB')).toBe('02:30 GMT+2 – 02:30 GMT+1')
  expect(['Asia/Kathmandu', 'UTC'].map((zone) => formatOffset(from, zone))).toEqual(['GMT+5:45', 'GMT'])
})

test.each([2027, 2827])('finds the changes of %i', (year) => {
  expect(changesOf(zoneNamed('Europe/Berlin'), Date.UTC(year, 0), Date.UTC(year + 1, 0))).toEqual([
    Date.UTC(year, 2, 28, 1),
    Date.UTC(year, 9, 31, 1),
  ])
})
