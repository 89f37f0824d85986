import { expect, test } from 'vitest'
import { exposureOf, worseningOf } from './exposure.ts'
import { bitsOfResult } from './openings.ts'

/** Each meeting is the ids of those who attend, and `holders` has a question mark for each open place. */
function exposure(me: string, holders: string, meetings: string[], { starts = 8, ...more } = {}) {
  const plan = {
    protocol: 'sealed',
    participants: [...'abcd'].map((id) => ({ id, name: id, organization: id })),
    meetings: meetings.map((id) => ({
      id,
      required: [...id],
      optional: [],
      starts: new Array(starts).fill(0),
    })),
    ...more,
  }
  const ids = [...holders.replaceAll('?', '')]
  return exposureOf(plan, me, { ids, open: holders.length - ids.length, volunteers: [] })
}

const [ONE, TWO, THREE] = [['abcd'], ['abcd', 'ab'], ['abcd', 'ab', 'ac']]
const LARGE = { starts: 80 }
const FIXED = { ...LARGE, search: 'fixed' }

test.each([
  ['a guest', exposure('d', 'abc', ONE), ['abc']],
  ['a guest, before the second holder is known', exposure('d', 'a?', ONE), ['a?']],
  ['a holder of one meeting', exposure('a', 'abc', ONE), []],
  ['one of two holders', exposure('b', 'ab', TWO), []],
  ['one of three holders', exposure('b', 'abc', TWO), []],
  ['a guest of three holders', exposure('d', 'abc', TWO), ['abc']],
  ['a guest, while a third place may stay empty', exposure('d', 'ab?', TWO), ['ab']],
  ['a holder in an exact search', exposure('b', 'ab', THREE, LARGE), ['a']],
  ['a guest in an exact search', exposure('d', 'ab', THREE, LARGE), ['a', 'b']],
  ['a holder in a fixed search', exposure('b', 'ab', THREE, FIXED), []],
  ['a guest in a fixed search', exposure('d', 'ab', THREE, FIXED), ['ab']],
])('who could read the answers of %s', (_, { readers }, expected) => {
  expect(readers.map((set) => set.map((id) => id ?? '?').join(''))).toEqual(expected)
})

test.each([
  ['an open place is filled', exposure('d', 'a?', ONE), exposure('d', 'ab', ONE), undefined],
  ['one becomes a holder', exposure('d', 'a?', ONE), exposure('d', 'ad', ONE), undefined],
  ['a guest brings a meeting', exposure('d', 'ab', TWO, FIXED), exposure('d', 'ab', THREE, FIXED), undefined],
  ['the search becomes fixed', exposure('d', 'ab', THREE, LARGE), exposure('d', 'ab', THREE, FIXED), 'bits'],
  ['a third holder comes', exposure('b', 'ab', TWO), exposure('b', 'ab?', TWO), undefined],
  ['a third place is filled', exposure('d', 'ab?', TWO), exposure('d', 'abc', TWO), undefined],
  [
    'a third holder comes to a search',
    exposure('b', 'ab', THREE, LARGE),
    exposure('b', 'abc', THREE, LARGE),
    'readers',
  ],
  ['a holder is replaced', exposure('d', 'ab', ONE), exposure('d', 'ac', ONE), 'readers'],
  ['a holder goes', exposure('d', 'abc', ONE), exposure('d', 'ab', ONE), 'readers'],
  ['one stops holding', exposure('b', 'ab', ONE), exposure('b', 'ac', ONE), 'readers'],
  [
    'the plan grows into a search',
    exposure('d', 'ab', TWO, LARGE),
    exposure('d', 'ab', THREE, LARGE),
    'opens',
  ],
  ['the search becomes exact', exposure('d', 'ab', THREE, FIXED), exposure('d', 'ab', THREE, LARGE), 'opens'],
  ['there are more starts', exposure('d', 'ab', ONE), exposure('d', 'ab', ONE, LARGE), 'bits'],
  [
    'a nearest time is told',
    exposure('d', 'ab', ONE),
    exposure('d', 'ab', ONE, { ifNone: 'nearest' }),
    'bits',
  ],
])('what is worse when %s', (_, then, now, expected) => expect(worseningOf(then, now)).toBe(expected))

test('a fixed result has a bit for each digit of each start, one for "scheduled" and one for "proven"', () => {
  expect(bitsOfResult(exposure('d', 'ab', THREE, FIXED))).toBe(3 * 7 + 2)
})
