import { expect, test } from 'vitest'
import { knownPeople } from './known-people.ts'

test('knows each person once, with the address from any plan, and nobody who is hidden', () => {
  const seats = [
    { id: 'a' },
    { id: 'b', name: 'Ben', organization: 'Quay' },
    { id: 'x', name: 'Guest 2', hidden: true },
  ]
  const hosting = { mail: { addressees: [{ id: 'b', listed: 'ben@x.test', given: 'private@x.test' }] } }
  const plans = [
    { createdAt: 1, me: 'a', seats, hosting },
    { createdAt: 2, me: 'a', seats },
  ]
  expect(knownPeople(plans)).toEqual([{ name: 'Ben', organization: 'Quay', email: 'ben@x.test' }])
})
