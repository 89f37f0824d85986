import { expect, test } from 'vitest'
import { knownPeople, pastedPeople } from './known-people.ts'

const read = (text: string, known = []) =>
  pastedPeople(text, known).map(({ name, organization, email }) => [name, organization, email].join('|'))

test.each([
  ['ben@x.test, chi.lee@y.test', ['Ben||ben@x.test', 'Chi Lee||chi.lee@y.test']],
  ['To: Ben Ito <ben@x.test>, "Lee, Chi" <chi@y.test>', ['Ben Ito||ben@x.test', 'Lee, Chi||chi@y.test']],
  [
    'Ito, Ben <ben@x.test>; Lee, Chi (Sales) <chi@y.test>;',
    ['Ito, Ben||ben@x.test', 'Lee, Chi (Sales)||chi@y.test'],
  ],
  ["'ben@x.test' <ben@x.test>\r\nBEN@x.test", ['Ben||ben@x.test']],
  [
    'Name\tFirm\tMail\nBen\tQuay\tben@x.test\r\nchi@y.test\tChi Ø\tPier',
    ['Ben|Quay|ben@x.test', 'Chi Ø|Pier|chi@y.test'],
  ],
  ["o'neil@x.test (Pat O'Neil)", ["Pat O'Neil||o'neil@x.test"]],
  ['Ben <mailto:ben@x.test>', ['Ben||ben@x.test']],
  ['Ben Ito', []],
])('reads %j', (text, people) => expect(read(text)).toEqual(people))

test('fills in from earlier people, and takes a shared provider for no organization', () => {
  const known = [
    { name: 'Ben Ito', organization: 'Quay', email: 'ben@quay.test' },
    { name: 'Dev', organization: 'Pier', email: 'dev@gmail.com' },
  ]
  expect(read('ben@quay.test chi@quay.test eva@gmail.com', known)).toEqual([
    'Ben Ito|Quay|ben@quay.test',
    'Chi|Quay|chi@quay.test',
    'Eva||eva@gmail.com',
  ])
})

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
