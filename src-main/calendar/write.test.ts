import fc from 'fast-check'
import ICAL from 'ical.js'
import { expect, test } from 'vitest'
import { writeCalendar } from './index.ts'
import { busyOf } from './testing/calendars.ts'

const meeting = (id: string, title: string, start: string) => ({
  id,
  title,
  start: Date.parse(start),
  end: Date.parse(start) + 3_600_000,
})
const KICKOFF = meeting('kickoff', 'Kick-off', '2027-03-23T13:00Z')
const TERMS = meeting('terms', 'Terms', '2027-03-29T08:30Z')
const write = (changes = {}) =>
  writeCalendar({
    plan: 'plan-1',
    title: 'Due diligence',
    sequence: 0,
    stamp: 1_800_000_000_123,
    meetings: [KICKOFF, TERMS],
    ...changes,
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
    'STATUS:CONFIRMED',
    'TRANSP:OPAQUE',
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
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 120, size: 'max' }), (parts) => {
      const title = parts.join('')
      const text = write({ meetings: [{ ...KICKOFF, title }] })
      expect(Buffer.from(text).toString()).toBe(text)
      for (const line of text.split('\r\n')) expect(Buffer.byteLength(line)).toBeLessThanOrEqual(75)
      const events = new ICAL.Component(ICAL.parse(text)).getAllSubcomponents()
      expect(events.map((event) => event.getFirstPropertyValue('summary'))).toEqual([title])
    }),
  )
})

test('no control character can begin a line of its own', () => {
  const text = write({ meetings: [{ ...KICKOFF, title: 'a\rATTENDEE:x\u2028b\0\x1b\ud800' }] })
  expect(text).toContain('\r\nSUMMARY:a\\nATTENDEE:x\\nb\ufffd\ufffd\ufffd\r\n')
})
