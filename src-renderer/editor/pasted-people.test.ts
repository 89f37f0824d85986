import { expect, test } from 'vitest'
import { pastedPeople } from './pasted-people.ts'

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
  [
    'Zoë Berg;Quay;zoe@x.test\r\nLee, Chi;Pier;chi@y.test',
    ['Zoë Berg|Quay|zoe@x.test', 'Lee, Chi|Pier|chi@y.test'],
  ],
  [
    'Zoë Berg,Quay,zoe@x.test\n"Lee, Chi","Pier, Ltd","chi@y.test"',
    ['Zoë Berg|Quay|zoe@x.test', 'Lee, Chi|Pier, Ltd|chi@y.test'],
  ],
  [
    'Our guests\n\nCompany\tE-mail\tName\nQuay\tzoe@x.test\tZoë Berg\n\tchi@y.test\tChi',
    ['Zoë Berg|Quay|zoe@x.test', 'Chi||chi@y.test'],
  ],
  [
    'Last name,First name,Phone,Email address,Organisation\nBerg,Zoë,555,zoe@x.test,Quay',
    ['Zoë Berg|Quay|zoe@x.test'],
  ],
  ['Ben Ito <ben@x.test>\tQuay', ['Ben Ito|Quay|ben@x.test']],
  ['Lee, Chi <chi@y.test>;', ['Lee, Chi||chi@y.test']],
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
