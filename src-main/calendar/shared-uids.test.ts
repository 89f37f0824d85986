import { expect, test } from 'vitest'
import { calendar, event, read } from './testing/calendars.ts'

const version = (sequence: number, title: string, day: number) =>
  event('UID:1', `SEQUENCE:${sequence}`, `SUMMARY:${title}`, `DTSTART:202703${day}T090000Z`, 'DURATION:PT1H')

test('a file warns when a UID makes it drop an event that looks unrelated', () => {
  expect(read(calendar(version(0, 'Dentist', 22), version(1, 'Budget', 24)))).toMatchObject({
    busy: ['03-24 09:00/10:00'],
    warnings: [expect.stringContaining('the event "Dentist" of 2027-03-22')],
  })
})

test('an event with no title is not taken for a later version of one that has a title', () => {
  expect(read(calendar(version(0, 'Dentist', 22), version(1, '', 24))).warnings).toHaveLength(1)
})

test.each([
  ['cancelled without its title', event('UID:1', 'SEQUENCE:1', 'STATUS:CANCELLED')],
  ['moved', version(1, 'Review', 24)],
  ['renamed', version(1, 'Budget', 22)],
  ['moved with a word added', version(1, 'Updated: Review', 24)],
])('an event that was %s is no cause for a warning', (_, later) => {
  expect(read(calendar(version(0, 'Review', 22), later)).warnings).toEqual([])
})
