import fc from 'fast-check'
import { expect, test } from 'vitest'
import { preferencesSchema } from '../../shared/answers/preferences.ts'
import { obstacles } from './obstacles.ts'
import { unmetWishes } from './unmet.ts'

const HOUR = 3_600_000
const at = (hour) => Date.parse('2027-03-22') + hour * HOUR
const meeting = (id, more = {}) => ({
  id,
  title: id,
  minutes: 60,
  required: ['me'],
  optional: [],
  starts: [9, 10, 11].map(at),
  ...more,
})
const planOf = (rules = [], meetings = [meeting('A'), meeting('B')]) => ({
  participants: [],
  meetings,
  rules,
})
const must = (own, avoid, other) => ({ meetings: [own, other], avoid, within: 0, cost: 'never' })
const costs = (text) => [...text].map((mark) => (mark === 'x' ? 'never' : 0))
const found = (plan, starts, pairs = [], now = 0) =>
  obstacles(plan, 'me', { zone: 'UTC', starts: starts.map(costs), pairs }, now).join(' ')

const A_FIRST = [{ kind: 'before', meetings: ['A', 'B'], gap: 0 }]

test('each kind of obstacle is named', () => {
  expect(found(planOf(A_FIRST), ['...', '...'], [must('A', 'after', 'B')])).toBe('')
  expect(found(planOf(A_FIRST), ['...', '...'], [must('A', 'before', 'B')])).toBe(
    'This must goes against the plan’s rules or dates: “A” after “B”.',
  )
  expect(found(planOf(), ['...', '...'], [must('A', 'before', 'B'), must('B', 'before', 'A')])).toMatch(
    /^Your musts cannot all be met/,
  )
  expect(found(planOf(), ['xxx', '...'])).toMatch(/^Your answers leave no time for “A”\./)
  expect(found(planOf(), ['.xx', '...'], [], at(9.5))).toMatch(/^Your answers leave no time for “A”\./)
  expect(found(planOf(), ['.xx', '...'], [must('A', 'before', 'B')])).toMatch(/^Your times leave no way/)
  expect(found(planOf(), ['.xx', '.xx'])).toMatch(/too little time/)
  expect(found(planOf([], [meeting('A', { required: [], optional: ['me'] })]), ['xxx'])).toBe('')
})

test('with two meetings, an obstacle is found exactly when trying every schedule finds none', () => {
  const marks = fc.stringMatching(/^[.x]{3}$/)
  const musts = fc.subarray([must('A', 'before', 'B'), must('B', 'before', 'A'), must('B', 'after', 'A')])
  const property = fc.property(marks, marks, musts, fc.boolean(), (one, other, pairs, ordered) => {
    const fits = (a, b) => {
      const hours = { A: a, B: b }
      const kept = pairs.every(({ meetings: [own, to], avoid }) =>
        avoid === 'before' ? hours[own] >= hours[to] : hours[own] <= hours[to],
      )
      return one[a] === '.' && other[b] === '.' && a !== b && (!ordered || a < b) && kept
    }
    const possible = [0, 1, 2].some((a) => [0, 1, 2].some((b) => fits(a, b)))
    expect(found(planOf(ordered ? A_FIRST : []), [one, other], pairs) === '').toBe(possible)
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

test('afterwards, one is told of times that suit less and of wishes that were not met', () => {
  const plan = planOf([], [meeting('A'), meeting('B'), meeting('C', { required: ['you'] })])
  const agreed = [
    ['A', 9],
    ['B', 11],
  ].map(([id, hour]) => ({ id, title: id, start: at(hour), end: at(hour + 1) }))
  const preferences = preferencesSchema.parse({
    version: 1,
    zone: 'UTC',
    times: [{ from: '2027-03-22T11:30', to: '2027-03-22T12:00', cost: 6 }],
    pairs: [must('A', 'after', 'B'), must('A', 'before', 'B'), must('A', 'before', 'C')].map((pair) => ({
      ...pair,
      cost: 3,
    })),
  })
  expect(unmetWishes(plan, 'me', preferences, { busy: [], tentative: [] }, agreed)).toEqual([
    '“B” is at a time that is only “if need be” for you.',
    'You wished for “A” after “B”, which was not met.',
    expect.stringMatching(/“A” after “C”.*cannot say/),
  ])
})
