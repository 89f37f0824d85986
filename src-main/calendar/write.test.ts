import fc from 'fast-check'
import ICAL from 'ical.js'
import { expect, test } from 'vitest'
import { entryOf } from '../../shared/plan/calendar-entry.ts'
import { writeCalendar } from './index.ts'
import { block, busyOf, calendar, event, readBoth } from './testing/calendars.ts'

const meeting = (id: string, title: string, start: string) => ({
  id,
  title,
  start: Date.parse(start),
  end: Date.parse(start) + 3_600_000,
})
const KICKOFF = meeting('kickoff', 'Kick-off', '2027-03-23T13:00Z')
const TERMS = meeting('terms', 'Terms', '2027-03-29T08:30Z')
const write = ({
  plan = 'plan-1',
  title = 'Due diligence',
  sequence = 0,
  stamp = 1_800_000_000_123,
  meetings = [KICKOFF, TERMS],
} = {}) =>
  writeCalendar({
    sequence,
    stamp,
    entries: meetings.map((each) => entryOf(plan, { title, meetings: [] }, each)),
  })
const uids = (text: string) => text.match(/^UID:.*/gm)!

test('writes each meeting in UTC with all that the standard requires', () => {
  expect(write({ meetings: [KICKOFF], sequence: 2 }).split('\r\n')).toEqual([
    'BEGIN:VCALENDAR',
    'VERSION:2.0',
    'PRODID:-//Tacit//Tacit//EN',
    'BEGIN:VEVENT',
    expect.stringMatching(/^UID:[0-9a-f]{32}@tacit$/),
    'SEQUENCE:2',
    'DTSTAMP:20270115T080000Z',
    'DTSTART:20270323T130000Z',
    'DTEND:20270323T140000Z',
    'SUMMARY:Kick-off',
    'DESCRIPTION:Due diligence',
    'TRANSP:OPAQUE',
    'STATUS:CONFIRMED',
    'END:VEVENT',
    'END:VCALENDAR',
    '',
  ])
})

test('a UID follows the plan and the meeting alone, so a re-plan moves the entry', () => {
  const moved = write({
    title: 'New',
    sequence: 1,
    stamp: 0,
    meetings: [meeting('terms', 'Other', '2027-04-01T10:00Z')],
  })
  expect(uids(moved)).toEqual([uids(write())[1]])
  expect(new Set([...uids(write()), ...uids(write({ plan: 'plan-2' }))]).size).toBe(4)
  expect(busyOf(write() + moved)).toEqual(['03-23 13:00/14:00', '04-01 10:00/11:00'])
})

test('any title stays one value, in whole characters and lines of 75 octets', () => {
  const pieces = [...'a,;:\\"é日😀 \t\n', '\\n', '\nEND:VEVENT\n', 'x'.repeat(70)]
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 120, size: 'max' }),
      (parts) => {
        const title = parts.join('')
        const text = write({ meetings: [{ ...KICKOFF, title }] })
        expect(Buffer.from(text).toString()).toBe(text)
        for (const line of text.split('\r\n')) expect(Buffer.byteLength(line)).toBeLessThanOrEqual(75)
        const events = new ICAL.Component(ICAL.parse(text)).getAllSubcomponents()
        expect(events.map((event) => event.getFirstPropertyValue('summary'))).toEqual([title])
      },
    ),
  )
})

test('no control character can begin a line of its own', () => {
  const text = write({ meetings: [{ ...KICKOFF, title: 'a\rATTENDEE:x\u2028b\0\x1b\ud800' }] })
  expect(text).toContain('\r\nSUMMARY:a\\nATTENDEE:x\\nb\ufffd\ufffd\ufffd\r\n')
})

const entry = (start: string, more = {}) => ({
  ...entryOf('plan', { title: 'T', meetings: [] }, meeting('m', 'T', start)),
  ...more,
})
const eventsOf = (text: string) => ICAL.Component.fromString(text).getAllSubcomponents('vevent')

test('the place, the link and the notes are written, and stay one value each', () => {
  const details = {
    ...KICKOFF,
    location: 'Room 2; east, top',
    url: 'https://meet.example/a b?c=d,e',
    notes: 'One\nURL:two',
  }
  const entries = [entryOf('plan', { title: 'Deal', meetings: [details] }, KICKOFF)]
  const [event] = eventsOf(writeCalendar({ sequence: 0, stamp: 0, entries }))
  expect(['location', 'url', 'description'].map((name) => event.getFirstPropertyValue(name))).toEqual([
    details.location,
    'https://meet.example/a%20b?c=d,e',
    `Deal\n\n${details.url}\n\nOne\nURL:two`,
  ])
})

test.each([
  ['Europe/Berlin', '2027-03-23T08:00Z', '03-23T08:00 03-30T07:00 04-06T07:00'],
  ['Australia/Sydney', '2027-03-22T22:00Z', '03-22T22:00 03-29T22:00 04-05T23:00'],
  ['Australia/Lord_Howe', '2027-09-27T22:30Z', '09-27T22:30 10-04T22:00 10-11T22:00'],
  ['America/Vancouver', '2026-10-27T16:00Z', '10-27T16:00 11-03T16:00 11-10T16:00'],
  ['UTC', '2027-03-23T08:00Z', '03-23T08:00 03-30T08:00 04-06T08:00'],
  // The second 02:30 of that night.
  ['Europe/Berlin', '2027-10-31T01:30Z', '10-31T01:30 11-07T01:30 11-14T01:30'],
])(
  'a series in %s from %s reads back the same here, and in ical.js by its definition',
  (zone, first, expected) => {
    const text = writeCalendar({
      sequence: 0,
      stamp: 0,
      entries: [entry(first, { repeat: { everyWeeks: 1, count: 3, zone } })],
    })
    const hours = expected
      .split(' ')
      .map((time) => Date.parse(`${first.slice(0, 5)}${time}Z`))
      .map((start) => [start, start + 3_600_000])
    const query = { from: Date.parse(first) - 1e9, to: Date.parse(first) + 4e9, zone: 'Asia/Tokyo' }
    expect(readBoth(Buffer.from(text), query)).toEqual({ busy: hours, tentative: [], warnings: [] })

    const series = new ICAL.Event(eventsOf(text)[0])
    const [iterator, found] = [series.iterator(), []]
    for (let next = iterator.next(); next; next = iterator.next()) {
      const { startDate, endDate } = series.getOccurrenceDetails(next)
      found.push([startDate, endDate].map((time) => time.toUnixTime() * 1000))
    }
    expect(found).toEqual(hours)
  },
)

test('an entry that replaces one keeps its reminders, and outnumbers it', () => {
  const earlier = calendar(event('SEQUENCE:7', block('VALARM', 'ACTION:DISPLAY', 'TRIGGER:-PT10M')))
  const text = writeCalendar({ sequence: 2, stamp: 0, entries: [entry('2027-03-23T08:00Z')], earlier })
  expect(text).toMatch(/SEQUENCE:8\r\n[^]*BEGIN:VALARM\r\nACTION:DISPLAY\r\nTRIGGER:-PT10M/)
})
