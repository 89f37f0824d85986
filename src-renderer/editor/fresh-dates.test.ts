import { expect, test } from 'vitest'
import { freshDates, withFreshDates } from './fresh-dates.ts'

const ZONE = 'Europe/Berlin'
const on = (day: number) => Date.parse(`2027-03-${day}T09:00Z`)

test.each([
  [15, '2027-03-18T16:00:00Z', '2027-03-22'],
  [16, '2027-03-18T16:00:00Z', '2027-03-22'],
  [17, '2027-03-22T16:00:00Z', '2027-03-29'],
  [18, '2027-03-22T16:00:00Z', '2027-03-29'],
  [19, '2027-03-22T16:00:00Z', '2027-03-29'],
  [20, '2027-03-23T16:00:00Z', '2027-03-29'],
  [21, '2027-03-24T16:00:00Z', '2027-03-29'],
])(
  'on %d March, answers are due on a working day, and another follows before the dates',
  (day, deadline, monday) => {
    expect(freshDates(ZONE, on(day))).toEqual({ deadline, monday })
  },
)

test('a plan made again keeps its weekdays and its times on the clock', () => {
  const times = { zone: ZONE, from: '2027-03-03', to: '2027-03-04' }
  const plan = {
    deadline: '2027-03-01T16:00:00Z',
    times,
    meetings: [{ starts: ['2027-03-03T09:00:00+01:00'] }],
  }
  expect(withFreshDates(plan as never, 'UTC', on(19))).toEqual({
    deadline: '2027-03-22T16:00:00Z',
    times: { zone: ZONE, from: '2027-03-31', to: '2027-04-01' },
    meetings: [{ starts: ['2027-03-31T07:00:00Z'] }],
  })
  const toCome = { times: { ...times, from: '2027-06-01' }, meetings: [] }
  expect(withFreshDates(toCome as never, 'UTC', on(19)).times?.from).toBe('2027-06-08')
})
