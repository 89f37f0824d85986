// Every test that reads through testing/calendars.ts also compares the file with its stripped copy.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { InputError } from '../../shared/errors.ts'
import { stripCalendar } from './index.ts'
import { calendar, event, read } from './testing/calendars.ts'
import { SAMPLE, SAMPLE_TIMES } from './testing/sample.ts'

const strip = (text: string) => stripCalendar('work.ics', Buffer.from(text))

test('a copy holds no free text, and stripping it again changes nothing', () => {
  const copy = strip(SAMPLE)
  expect(copy).not.toMatch(/secret|@|Café/i)
  expect(strip(copy)).toBe(copy)
})

test('a copy still knows who declined', () => {
  expect(read(strip(SAMPLE), { email: 'other@example.org' })).toEqual(SAMPLE_TIMES)
  expect(read(strip(SAMPLE), { email: 'Secret@example.org' }).busy).toEqual(
    SAMPLE_TIMES.busy.filter((text) => !text.startsWith('04-10')),
  )
})

test('text in a place meant for a time or keyword does not get through', () => {
  const names = [
    'DTEND',
    'DURATION',
    'RRULE',
    'EXRULE',
    'RDATE',
    'EXDATE',
    'SEQUENCE',
    'TRANSP',
    'X-TACIT-FAULT',
    'X-TACIT-LINE',
  ]
  const lines = names.map((name) => `${name};VALUE=secret;RANGE=secret:secret`)
  const text = calendar(
    'METHOD:secret',
    event('DTSTART:20270301', ...lines),
    event('DTSTART:secret', 'RECURRENCE-ID:secret'),
  )
  expect(strip(text)).not.toMatch(/secret/i)
  expect(read(strip(text)).warnings).toHaveLength(7)
})

test('damaged files never crash the reader, and read the same as their copies', () => {
  const lines = SAMPLE.split('\r\n')
  const scraps = [
    ...';:,="\\/^- \t\r\n\0Z9T',
    '99999',
    'TZID=',
    ';VALUE=DATE',
    ';RANGE=THISANDFUTURE',
    ';INTERVAL=3',
    ';COUNT=2',
    '\r\n ',
  ]
  const edit = fc.record({
    line: fc.nat(lines.length - 1),
    at: fc.nat(80),
    cut: fc.constantFrom(0, 0, 1, 3, 80),
    put: fc.oneof(fc.constantFrom('', ...scraps), fc.constantFrom(...lines.map((line) => `\r\n${line}\r\n`))),
  })
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 8 }), (edits) => {
      const damaged = [...lines]
      for (const { line, at, cut, put } of edits) {
        const place = at % (damaged[line].length + 1)
        damaged[line] = damaged[line].slice(0, place) + put + damaged[line].slice(place + cut)
      }
      try {
        const text = damaged.join('\r\n')
        read(text, { zone: 'America/New_York', email: 'secret@example.org' })
        expect(strip(text).replace(/TZID(="[^"]*"|:.*)/g, '')).not.toMatch(/secret/i)
      } catch (error) {
        if (!(error instanceof InputError)) throw error
      }
    }),
    { numRuns: process.env.TACIT_FULL === '1' ? 20_000 : 200 },
  )
}, 900_000)
