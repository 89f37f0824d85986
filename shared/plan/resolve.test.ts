import { describe, expect, test } from 'vitest'
import { effortWarning } from './effort.ts'
import { InputError } from '../errors.ts'
import { meeting, resolver } from '../testing/resolving.ts'
import { formatInstant } from '../time/time.ts'

const TIMES = { zone: 'Europe/Berlin', from: '2027-03-26', to: '2027-03-29', hours: ['09:00', '11:00'] }
const resolve = resolver({ times: TIMES })
const starts = (more) => resolve(more).meetings[0].starts.map((start) => formatInstant(start).slice(5, 16))

describe('candidate starts', () => {
  test('keep their wall-clock time across a clock change, skip the weekend and include the last day', () => {
    expect(starts({})).toEqual([
      '03-26T08:00',
      '03-26T08:30',
      '03-26T09:00',
      '03-29T07:00',
      '03-29T07:30',
      '03-29T08:00',
    ])
  })

  const night = (day) => ({
    times: { from: day, to: day, days: ['sun'], hours: ['01:00', '04:00'], step: 60 },
  })
  test('are one fewer on the night that loses an hour, and one more on the night that repeats it', () => {
    expect(starts(night('2027-03-28'))).toEqual(['03-28T00:00', '03-28T01:00'])
    expect(starts(night('2027-10-31'))).toEqual(['10-30T23:00', '10-31T00:00', '10-31T01:00', '10-31T02:00'])
  })

  test('may run until midnight', () => {
    expect(starts({ times: { to: '2027-03-26', hours: ['23:00', '24:00'] } })).toEqual(['03-26T22:00'])
  })

  test('may be listed, in any order and with any offset', () => {
    const listed = ['2027-05-01T12:00:00+02:00', '2027-05-01T09:00Z', '2027-05-01T10:00:00Z']
    expect(starts({ meetings: [meeting('m', { starts: listed })] })).toEqual(['05-01T09:00', '05-01T10:00'])
  })
})

test('names, organizations and titles default to ids', () => {
  const { participants, meetings, protocol } = resolve()
  expect([participants[1], meetings[0].title, protocol]).toEqual([
    { id: 'b', name: 'b', organization: 'b' },
    'm',
    'sealed',
  ])
})

const two = [meeting('m'), meeting('n', { required: ['b'] })]
const before = (first, second, gap = 0) => ({ kind: 'before', meetings: [first, second], gap })
const many = (count, more = {}) =>
  Array.from({ length: count }, (_, k) => meeting(`m${k}`, { minutes: 30, ...more }))
const dense = { to: '2027-04-23', hours: ['00:00', '24:00'] }

test.each([
  [
    { meetings: [meeting('m', { required: ['z'] })] },
    'meetings[0].required names the unknown participant "z"',
  ],
  [{ meetings: [meeting('m', { optional: ['a'] })] }, 'has the id "a" twice'],
  [{ meetings: [meeting('m', { required: [] })] }, 'meetings[0].required names nobody'],
  [{ meetings: [meeting('m'), meeting('m')] }, 'meetings has the id "m" twice'],
  [{ participants: [{ id: 'a' }, { id: 'a' }] }, 'participants has the id "a" twice'],
  [{ meetings: two, rules: [before('m', 'x')] }, 'rules[0].meetings names the unknown meeting "x"'],
  [{ meetings: [meeting('m', { minutes: 180 })] }, 'does not fit in times.hours'],
  [{ times: { to: '2027-03-01' } }, 'times.to (2027-03-01) is before'],
  [{ times: { days: ['wed'] } }, 'times.days has no day'],
  [{ times: { hours: ['17:00', '09:00'] } }, 'times.hours must end after'],
  [{ times: { to: '2999-01-01' } }, 'limit of 10 years'],
  [{ times: { ...dense, step: 5 } }, 'limit of 2,000 starts'],
  [{ times: dense, meetings: many(4) }, 'past the limit of 4,000,000'],
  [{ protocol: 'psyncbb', meetings: many(2) }, 'nobody attends two meetings'],
  [{ meetings: two, rules: [before('m', 'n'), before('n', 'm')] }, 'rules[1] ("n" before "m") cannot be met'],
  [{ meetings: two, rules: [before('m', 'n', 10_000)] }, 'rules[0] ("m" before "n") cannot be met'],
  [{ times: { to: '2027-03-26', hours: ['09:00', '14:30'] }, meetings: many(12) }, 'cannot all fit'],
])('refuses %j', (change, message) => {
  expect(() => resolve(change)).toThrow(InputError)
  expect(() => resolve(change)).toThrow(message)
})

test('twelve meetings that only just fit are taken', () => {
  expect(
    resolve({ times: { to: '2027-03-26', hours: ['09:00', '15:00'] }, meetings: many(12) }).meetings,
  ).toHaveLength(12)
})

test('a long psyncbb search is warned of, and a short one is not', () => {
  const ids = ['a', 'b', 'c', 'd', 'e']
  const slots = (hours) => ({
    protocol: 'psyncbb',
    participants: ids.map((id) => ({ id })),
    times: { hours },
    meetings: ids.map((id) => meeting(id, { required: [id], minutes: 30 })),
  })
  expect(effortWarning(resolve(slots(['09:00', '11:30'])))).toBeUndefined()
  expect(effortWarning(resolve(slots(['09:00', '19:00'])))).toMatch(/may take minutes/)
})

test('large pair tables between two organizations are warned of, and one long meeting is not', () => {
  expect(effortWarning(resolve({ times: dense, meetings: many(1) }))).toBeUndefined()
  expect(effortWarning(resolve({ times: dense, meetings: many(2) }))).toMatch(/may take minutes/)
})
