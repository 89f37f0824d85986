import { describe, expect, test } from 'vitest'
import { planSchema } from '../../shared/plan.ts'
import { addMeeting, addPerson, planOf, removeMeeting, removePerson, setAttendance } from './draft.ts'
import { review } from './review.ts'
import { draftOf, newDraft } from './start.ts'
import { widened } from './widen.ts'

function filled(template, ...guests) {
  const draft = newDraft({ name: 'Ada', organization: 'North' }, 'Europe/Berlin', '2027-03-17')
  removePerson(draft, draft.people[1].id)
  for (const name of guests) addPerson(draft, name)
  return Object.assign(draft, { template, title: 'Talks' })
}

describe('templates', () => {
  test('one meeting is next week, with ids from the names', () => {
    const draft = filled('one', 'Zoë Li', 'Zoë Li', '!!')
    setAttendance(draft.meetings[0], draft.people[2].id, 'optional')
    expect(planOf(draft)).toMatchObject({
      as: 'ada',
      plan: {
        times: { from: '2027-03-22', to: '2027-03-26' },
        meetings: [
          { id: 'talks', title: 'Talks', required: ['ada', 'zoë-li', 'id'], optional: ['zoë-li-2'] },
        ],
      },
    })
  })

  test.each([true, false])('a slot each keeps the guests apart (organiser attends: %s)', (attend) => {
    const { plan } = planOf({ ...filled('slots', 'Ben', 'Chi'), slots: { gap: 15, attend } })
    const host = attend ? ['ada'] : []
    expect(plan.meetings.map(({ required }) => required)).toEqual([
      [...host, 'ben'],
      [...host, 'chi'],
    ])
    expect(plan.rules).toEqual([{ kind: 'apart', meetings: ['talks-ben', 'talks-chi'], gap: 15 }])
  })

  test.each(['one', 'slots', 'several'])('a plan made as "%s" opens as such, unchanged', (template) => {
    const draft = filled(template, 'Ben', 'Chi')
    addMeeting(draft)
    const { plan } = planOf(draft)
    expect(draftOf(plan, 'ada').template).toBe(template)
    expect(planOf(draftOf(plan, 'ada')).plan).toEqual(plan)
  })
})

test('a file with listed starts and titles of its own loses nothing', () => {
  const plan = planSchema.parse({
    version: 1,
    title: 'Visit',
    participants: [
      { id: 'A', name: 'Ada' },
      { id: 'B', name: 'Ben' },
    ],
    meetings: [
      { id: 'M', title: 'Tour', minutes: 35, optional: ['B'], starts: ['2027-03-22T09:00:00+01:00'] },
    ],
  })
  expect(planOf(draftOf(plan, 'B'))).toEqual({ plan, as: 'B' })
  expect(widened(plan).meetings[0].starts).toEqual(['2027-03-22T08:00:00Z', '2027-03-29T08:00:00Z'])
})

test('renaming keeps a seat, and a newcomer does not inherit one', () => {
  const draft = draftOf(planOf(filled('slots', 'Ben', 'Chi')).plan, 'ada')
  draft.people[2].name = 'Chiara'
  removePerson(draft, 'ben')
  addPerson(draft, 'Ben')
  expect(planOf(draft).plan.meetings.map(({ id, required }) => [id, required])).toEqual([
    ['talks-chi', ['ada', 'chi']],
    ['talks-ben-2', ['ada', 'ben-2']],
  ])
})

test('a removed meeting leaves its rules', () => {
  const draft = filled('several', 'Ben')
  addMeeting(draft)
  addMeeting(draft)
  const [a, b, c] = draft.meetings.map(({ id }) => id)
  draft.rules = [
    { kind: 'before', meetings: [a, b], gap: 0 },
    { kind: 'apart', meetings: [a, b, c], gap: 5 },
  ]
  removeMeeting(draft, b)
  expect(draft.rules).toEqual([{ kind: 'apart', meetings: [a, c], gap: 5 }])
})

test.each([
  [{ title: ' ' }, {}, /^Give the plan a title\.$/],
  [{}, { to: '' }, /^Choose the first and the last day\.$/],
  [{}, { to: '2027-03-01' }, /^The last day is before the first\.$/],
  [{}, { days: ['sun'] }, /^None of the chosen weekdays falls from/],
  [{}, { hours: ['12:00', '09:00'] }, /^The hours must end after they begin/],
  [{}, { hours: ['09:00', '09:30'] }, /^“Talks: Ben” lasts 60 minutes, which does not fit in the hours\.$/],
  [{}, { to: '2028-03-01' }, /^“Talks: Ben” has more than the limit of 2,000 starts/],
  [{}, { to: '2027-03-22', hours: ['09:00', '10:00'] }, /^The meetings that share a required attendee/],
  [{ protocol: 'psyncbb' }, {}, /^P-SyncBB takes only plans in which nobody attends two/],
])('a fault is told in the form’s words: %j %j', (change, times, message) => {
  const draft = filled('slots', 'Ben', 'Chi')
  expect(review({ ...draft, ...change, times: { ...draft.times, ...times } }).fault).toMatch(message)
})
