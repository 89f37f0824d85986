import { expect, test } from 'vitest'
import { DEFAULT_HOURS, preferencesSchema } from './preferences.ts'
import { timeline } from './timeline.ts'

const at = (time) => Date.parse(`2027-03-${time}:00Z`)
const span = (from, to): [number, number] => [at(from), at(to)]

function costs(fields, availability = {}) {
  const preferences = preferencesSchema.parse({ version: 1, zone: 'UTC', ...fields })
  const line = timeline(
    preferences,
    { busy: [], tentative: [], ...availability },
    span('08T00:00', '31T00:00'),
  )
  return (from, to) => line.costDuring(at(from), at(to))
}

test('hours, then calendars, then each listed time, and a stretch costs its highest', () => {
  const cost = costs(
    {
      hours: { from: '09:00', to: '17:00' },
      times: [
        { from: '2027-03-22T14:00', to: '2027-03-22T18:00', cost: 3 },
        { from: '2027-03-22T16:00+01:00', to: '2027-03-22T15:30Z', cost: 1 },
      ],
    },
    { tentative: [span('22T08:00', '22T10:00')], busy: [span('22T13:00', '22T15:00')] },
  )
  expect(cost('22T08:00', '22T09:00')).toBe('never')
  expect(cost('22T09:00', '22T11:00')).toBe(6)
  expect(cost('22T10:00', '22T13:00')).toBe(0)
  expect(cost('22T12:00', '22T13:01')).toBe('never')
  expect(cost('22T14:00', '22T18:00')).toBe(3)
  expect(cost('22T15:00', '22T15:30')).toBe(1)
  expect(cost('27T10:00', '27T11:00')).toBe('never')
})

test('with nothing said, every time is free', () => {
  expect(costs({})('27T02:00', '28T03:00')).toBe(0)
})

test('hours follow their own zone across its clock change', () => {
  const cost = costs({ zone: 'America/New_York', hours: { from: '09:00', to: '17:00' } })
  expect([cost('12T13:00', '12T14:00'), cost('15T13:00', '15T14:00')]).toEqual(['never', 0])
})

test('hours may run past midnight, from the day on which they begin', () => {
  const cost = costs({ hours: { days: ['sun'], from: '22:00', to: '06:00' } })
  expect([cost('08T00:00', '08T06:00'), cost('14T23:00', '15T01:00'), cost('14T01:00', '14T02:00')]).toEqual([
    0,
    0,
    'never',
  ])
})

test('a new user’s hours are good, two hours on either side are "if need be", and the night is never', () => {
  const cost = costs(
    { zone: 'America/New_York', hours: DEFAULT_HOURS },
    { busy: [span('23T11:00', '23T12:00')] },
  )
  const hour = (day, from) => cost(`${day}T${from}:00`, `${day}T${from}:59`)
  // From 04:00 to 19:00 in New York.
  const hours = ['08', '10', '11', '12', '13', '20', '21', '22', '23']
  expect(hours.map((from) => hour(22, from))).toEqual(['never', 'never', 6, 6, 0, 0, 6, 6, 'never'])
  expect([hour(23, '11'), hour(27, '12')]).toEqual(['never', 'never'])
})

test('a margin reaches into the day before and the day after', () => {
  const cost = costs({ hours: { days: ['mon', 'wed'], from: '01:00', to: '23:00', margin: 120 } })
  expect([cost('30T23:00', '31T00:00'), cost('09T00:00', '09T01:00'), cost('09T01:00', '09T02:00')]).toEqual([
    6,
    6,
    'never',
  ])
})

test('a buffer keeps time free around busy events, and not around tentative ones', () => {
  const cost = costs(
    { buffer: 15 },
    { busy: [span('22T10:00', '22T11:00')], tentative: [span('22T14:00', '22T15:00')] },
  )
  expect([cost('22T09:00', '22T09:45'), cost('22T09:00', '22T09:46')]).toEqual([0, 'never'])
  expect([cost('22T11:14', '22T12:00'), cost('22T11:15', '22T14:00')]).toEqual(['never', 0])
})
