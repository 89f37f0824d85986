import { describe, expect, test } from 'vitest'
import { planSchema } from '../../shared/plan/plan.ts'
import { DEFAULT_HOURS, preferencesSchema } from '../../shared/answers/preferences.ts'
import { commonHours, dayIn } from './cities.ts'
import { addMeeting, addPerson, chooseTemplate, removeMeeting, removePerson, setAttendance } from './draft.ts'
import { planOf } from './finish.ts'
import { review } from './review.ts'
import { draftOf, newDraft } from './start.ts'
import { withAnotherWeek, wideningMayHelp } from './widen.ts'

const NOW = Date.parse('2027-03-15T09:00Z')

function filled(template, ...guests) {
  const draft = newDraft({ name: 'Ada', organization: 'North' }, 'Europe/Berlin', NOW)
  removePerson(draft, draft.people[1].id)
  for (const name of guests) addPerson(draft, { name })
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

  test('an organiser who does not attend observes, unless they untick that', () => {
    const observers = (more) =>
      planOf({ ...filled('slots', 'Ben'), slots: { gap: 0, attend: false }, ...more }).plan.meetings[0]
        .observers
    expect([observers({}), observers({ observes: false })]).toEqual([['ada'], undefined])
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
  expect(withAnotherWeek(plan).meetings[0].starts).toEqual(['2027-03-22T08:00:00Z', '2027-03-29T08:00:00Z'])
})

test('renaming keeps a seat, and a newcomer does not inherit one', () => {
  const draft = draftOf(planOf(filled('slots', 'Ben', 'Chi')).plan, 'ada')
  draft.people[2].name = 'Chiara'
  removePerson(draft, 'ben')
  addPerson(draft, { name: 'Ben' })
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
  [{}, { to: '2028-09-01' }, /^“Talks: Ben” has more than the limit of 2,000 possible times/],
  [{}, { to: '2027-03-22', hours: ['09:00', '10:00'] }, /^The meetings that share a required attendee/],
  [{ protocol: 'psyncbb' }, {}, /^P-SyncBB takes only plans in which nobody attends two/],
])('a fault is told in the form’s words: %j %j', (change, times, message) => {
  const draft = filled('slots', 'Ben', 'Chi')
  expect(review({ ...draft, ...change, times: { ...draft.times, ...times } }, NOW).fault).toMatch(message)
})

test('a new plan goes ahead by itself, and in a slot each its guests are hidden and not waited for', () => {
  const draft = filled('one', 'Ben', '')
  const usual = { holders: 'first', deadline: '2027-03-18T16:00:00Z', notice: 120, ifNone: 'nearest' }
  expect(planOf(draft).plan).toMatchObject({
    ...usual,
    late: undefined,
    hideGuests: undefined,
    participants: { length: 2 },
  })
  chooseTemplate(draft, 'slots')
  expect(planOf(draft).plan).toMatchObject({ ...usual, late: 'skip', hideGuests: true })
})

test('an open list needs no guest, and any other plan does', () => {
  expect(review(filled('one', ''), NOW).fault).toBe('Name at least one guest.')
  expect(review({ ...filled('one', ''), open: true }, NOW).plan.participants).toHaveLength(1)
})

test('a late guest changes nothing else, and gets the place and the notes of the other slots', () => {
  const draft = filled('slots', 'Ben', 'Chi')
  Object.assign(draft.meetings[0], { location: 'Room 4', notes: 'Ring twice' })
  const { plan } = planOf(draft)
  const later = draftOf(plan, 'ada')
  addPerson(later, { name: 'Dev' })
  const { meetings, participants, rules, ...rest } = planOf(later).plan
  expect(plan).toMatchObject(rest)
  expect([meetings.slice(0, 2), participants.slice(0, 3)]).toEqual([plan.meetings, plan.participants])
  expect(meetings[2]).toMatchObject({ location: 'Room 4', notes: 'Ring twice', required: ['ada', 'dev'] })
  expect(rules[0].meetings).toHaveLength(3)
})

test('dates that are past, and a deadline after them, are pointed out', () => {
  const draft = filled('one', 'Ben')
  expect(review(draft, NOW).warnings).toEqual([])
  expect(review(draft, Date.parse('2027-03-27')).warnings).toEqual([expect.stringMatching(/are past/)])
  expect(review({ ...draft, deadline: '2027-03-24T00:00Z' }, NOW).warnings).toEqual([
    expect.stringMatching(/after some/),
  ])
})

test('another week is offered only where it could help', () => {
  const { plan } = planOf(filled('one', 'Ben'))
  const living = (zone) => preferencesSchema.parse({ version: 1, zone, hours: DEFAULT_HOURS })
  expect(wideningMayHelp(plan, 'ada', living('Europe/Berlin'))).toBe(true)
  expect(wideningMayHelp(plan, 'ada', living('Pacific/Honolulu'))).toBe(false)
  expect(
    wideningMayHelp({ ...plan, repeat: { everyWeeks: 1, count: 3 } }, 'ada', living('Europe/Berlin')),
  ).toBe(false)
})

test('the hours that cities have in common follow their clock changes', () => {
  const common = (date, ...cities) =>
    commonHours(['Europe/Berlin', ...cities].map((city) => dayIn(city, date, 'Europe/Berlin')))
  expect(common('2027-03-08', 'America/New_York')).toEqual(['13:00', '19:00'])
  expect(common('2027-03-22', 'America/New_York')).toEqual(['12:00', '19:00'])
  expect(common('2027-03-22', 'America/New_York', 'Asia/Singapore')).toBeUndefined()
})
