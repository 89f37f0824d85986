import { expect, test } from 'vitest'
import { preferencesSchema } from './preferences.ts'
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
