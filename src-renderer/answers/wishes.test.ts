import { expect, test } from 'vitest'
import { answersOf } from '../../shared/answers/answers.ts'
import { preferencesSchema } from '../../shared/answers/preferences.ts'
import { costsOf } from '../../shared/answers/tables.ts'
import { summarise } from './summary.ts'
import { firstWish, reworded, WISHES } from './wishes.ts'

const meeting = (id, person, starts) => ({
  id,
  title: id,
  minutes: 60,
  required: [person],
  optional: [],
  starts: starts.map((start) => Date.parse(`2027-03-${start}:00Z`)),
})
const plan = {
  participants: ['me', 'you'].map((id) => ({ id, name: id, organization: id })),
  meetings: [meeting('theirs', 'you', ['22T12']), meeting('mine', 'me', ['22T09', '22T13', '23T09'])],
  rules: [],
}
const preferences = (more) => preferencesSchema.parse({ version: 1, zone: 'UTC', ...more })

// Mine is three hours before theirs, straight after it, or the next day.
test.each([
  ['not right next to', [0, 3, 0]],
  ['close to', [3, 0, 3]],
  ['on the same day as', [0, 0, 3]],
  ['on another day than', [3, 3, 0]],
  ['before', [0, 3, 3]],
  ['after', [3, 0, 0]],
])('“I’d like mine %s theirs” costs the solver what it says', (words, costs) => {
  const [avoid] = Object.entries(WISHES).find(([, text]) => text === words)!
  const pairs = [reworded(reworded(firstWish(plan, 'me'), { avoid: 'same-day' }), { avoid })]
  const answers = answersOf(plan, 'me', preferences({ pairs }), { busy: [], tentative: [] })
  expect([...costsOf(plan, 'me', answers).pairs[0].costs]).toEqual(costs)
})

test('choosing the other meeting as one’s own swaps the two', () => {
  expect(reworded(firstWish(plan, 'me'), { meetings: ['theirs', 'theirs'] }).meetings).toEqual([
    'theirs',
    'mine',
  ])
})

test('the summary counts open starts, those painted over a busy time, and those at night', () => {
  const busy = [[Date.parse('2027-03-22'), Date.parse('2027-03-23')]]
  const times = [{ from: '2027-03-22T13:00Z', to: '2027-03-22T14:00Z', cost: 6 }]
  expect(
    summarise(plan, 'me', preferences({ times, zone: 'America/New_York' }), { busy, tentative: [] }),
  ).toEqual([
    { open: 0, overridden: 0, night: 0 },
    { open: 2, overridden: 1, night: 1 },
  ])
})
