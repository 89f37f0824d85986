import fc from 'fast-check'
import moment from 'moment-timezone'
import { expect, test } from 'vitest'
import { answersOf } from '../answers/answers.ts'
import { InputError } from '../errors.ts'
import { preferencesSchema } from '../answers/preferences.ts'
import { occurrencesOf } from './series.ts'
import { meeting, resolver } from '../testing/resolving.ts'
import { addDays, formatInstant, MINUTE } from '../time/time.ts'

const resolve = resolver({
  times: { zone: 'Europe/Berlin', from: '2027-03-08', to: '2027-03-12', hours: ['09:00', '17:00'] },
  repeat: { everyWeeks: 1, count: 6 },
})
const NOTHING = { busy: [], tentative: [] }
const EVERY_DAY = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun']

test.each([
  ['Europe/Berlin', '2027-03-23T08:00Z', ['03-23T08', '03-30T07', '04-06T07']],
  ['Australia/Sydney', '2027-03-22T22:00Z', ['03-22T22', '03-29T22', '04-05T23']],
  ['America/Santiago', '2027-08-31T13:00Z', ['08-31T13', '09-07T12', '09-14T12']],
  ['America/Vancouver', '2026-10-27T16:00Z', ['10-27T16', '11-03T16', '11-10T16']],
  // 02:30 does not exist on the 28th, and 03:30 stands in for it.
  ['Europe/Berlin', '2027-03-21T01:30Z', ['03-21T01', '03-28T01', '04-04T00']],
])('a series in %s from %s keeps its clock time', (zone, first, expected) => {
  const start = Date.parse(first)
  const all = occurrencesOf({ repeat: { everyWeeks: 1, count: 3, zone } }, [start, start + 45 * MINUTE])
  expect(all.map(([from]) => formatInstant(from).slice(5, 13))).toEqual(expected)
  expect(all.map(([from, to]) => (to - from) / MINUTE)).toEqual([45, 45, 45])
})

test.each([
  // New York's clocks change two weeks before Berlin's, so 14:00 in Berlin is 08:00, 09:00, 09:00, then 08:00.
  ['America/New_York', ['09:00', '17:00'], ['15:00', '16:00']],
  // Sydney's go the other way: 09:00 in Berlin is 19:00 at first, and 17:00 in the end.
  ['Australia/Sydney', ['18:00', '22:00'], ['10:00', '11:00']],
])('an attendee in %s can make only the starts that suit every week', (zone, [from, to], expected) => {
  const plan = resolve({ times: { to: '2027-03-08', step: 60 } })
  const [costs] = answersOf(
    plan,
    'a',
    preferencesSchema.parse({ version: 1, zone, hours: { from, to } }),
    NOTHING,
  ).starts
  const open = plan.meetings[0].starts.filter((_, k) => costs[k] === 0)
  expect(open.map((start) => moment.tz(start, 'Europe/Berlin').format('HH:mm'))).toEqual(expected)
})

test('a start costs the highest of its occurrences, and nothing after the last counts', () => {
  const plan = resolve({ times: { to: '2027-03-08', hours: ['09:00', '12:00'], step: 60 } })
  const hour = (start) => [Date.parse(start), Date.parse(start) + 60 * MINUTE]
  const availability = {
    busy: [hour('2027-04-12T07:00Z'), hour('2027-04-19T09:00Z')],
    tentative: [hour('2027-03-15T09:00Z')],
  }
  expect(answersOf(plan, 'a', preferencesSchema.parse({ version: 1 }), availability).starts).toEqual([
    ['never', 6, 0],
  ])
})

const two = [meeting('m'), meeting('n')]
const rule = (kind, gap) => [{ kind, meetings: ['m', 'n'], gap }]

test.each([
  [
    { times: { to: '2027-03-15' } },
    'one period of 7 days, since they are those of the first occurrence. End times.to by 2027-03-14',
  ],
  [{ meetings: [meeting('m', { starts: ['2027-03-08T09:00Z', '2027-03-15T09:00Z'] })] }, 'fit in one period'],
  [{ repeat: { everyWeeks: 52, count: 12 } }, 'limit of 10 years'],
  [{ meetings: two, rules: rule('apart', 3 * 1440) }, 'too close to the next period’s'],
  [
    { times: { from: '2027-03-12', to: '2027-03-15' }, meetings: two, rules: rule('before', 3 * 1440) },
    'when the clocks change, around 2027-03-26',
  ],
])('refuses %j', (change, message) => {
  expect(() => resolve(change)).toThrow(InputError)
  expect(() => resolve(change)).toThrow(message)
})

test('takes the usual series of several meetings, through a change of the clocks', () => {
  expect(resolve({ meetings: two, rules: rule('before', 3 * 1440) }).repeat?.zone).toBe('Europe/Berlin')
  expect(
    resolve({ times: { from: '2027-03-10', to: '2027-03-16' }, meetings: two, rules: rule('apart', 60) })
      .repeat?.count,
  ).toBe(6)
})

test('a series is refused exactly when some schedule keeps a rule the first time and breaks it later', () => {
  const verdicts = new Set()
  const cases = fc.record({
    zone: fc.constantFrom('Europe/Berlin', 'Australia/Sydney'),
    first: fc.nat(14),
    days: fc.integer({ min: 3, max: 6 }),
    gap: fc.nat(5).map((halves) => halves * 720),
  })
  fc.assert(
    fc.property(cases, ({ zone, first, days, gap }) => {
      const from = addDays('2027-03-08', first)
      const times = {
        zone,
        from,
        to: addDays(from, days),
        days: EVERY_DAY,
        hours: ['08:00', '22:00'],
        step: 780,
      }
      const fields = { times, meetings: two, rules: rule('apart', gap) }
      const series = resolve({ ...fields, repeat: undefined }).meetings[0].starts.map((start) =>
        [0, 1, 2, 3, 4, 5].map((weeks) => moment.tz(start, zone).add(weeks, 'weeks').valueOf()),
      )
      const apart = (a, b) => Math.abs(a - b) >= (60 + gap) * MINUTE
      const sound = series.every((m) =>
        series.every((n) => !apart(m[0], n[0]) || m.every((a) => n.every((b) => apart(a, b)))),
      )
      verdicts.add(sound)
      if (sound) expect(() => resolve(fields)).not.toThrow()
      else expect(() => resolve(fields)).toThrow('repeat could bring')
    }),
    { numRuns: 60 },
  )
  expect(verdicts.size).toBe(2)
})

test('a plan without the new fields resolves to the same JSON as in release 1.0', () => {
  const plan = resolve({ repeat: undefined, times: { to: '2027-03-08', hours: ['09:00', '10:00'] } })
  expect(JSON.stringify(plan)).toBe(
    '{"title":"T","protocol":"sealed","participants":[{"id":"a","name":"a","organization":"a"},' +
      '{"id":"b","name":"b","organization":"b"}],"meetings":[{"id":"m","minutes":60,"required":["a"],' +
      '"optional":[],"title":"m","starts":[1804492800000]}],"rules":[]}',
  )
})
