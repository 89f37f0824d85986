import { expect, test } from 'vitest'
import { DEFAULT_HOURS } from '../../shared/answers/preferences.ts'
import { clashText } from './clash.ts'

const hour = (clock: number): [number, number] => [
  Date.UTC(2027, 2, 22, clock),
  Date.UTC(2027, 2, 22, clock + 1),
]
const times = [{ from: '2027-03-22T11:00Z', to: '2027-03-22T12:00Z', cost: 'never' }]
const preferences = { zone: 'UTC', hours: DEFAULT_HOURS, buffer: 15, times }
const plan = { meetings: [{ starts: [hour(0)[0], hour(23)[0]], minutes: 60 }] }

test.each([
  [4, 'outside your working hours'],
  [9, 'a must of yours'],
  [11, 'You ruled this time out'],
  [13, 'keep free'],
  [14, 'calendar is busy'],
])('a clash at %d o’clock names its cause: %s', (clock, cause) => {
  const availability = { busy: [hour(14)], tentative: [], agreed: [], blocks: [] }
  expect(clashText(plan as never, preferences as never, availability, hour(clock))).toContain(cause)
})
