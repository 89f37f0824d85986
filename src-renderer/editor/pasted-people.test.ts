import { expect, test } from 'vitest'
import { pastedPeople } from './pasted-people.ts'
import { readPeopleList } from './people-list.ts'

const read = (text: string, known = []) =>
  pastedPeople(text, known).map(({ name, organization, email }) => [name, organization, email].join('|'))

test.each([
  ['ben@x.test, chi.lee@y.test', ['Ben||ben@x.test', 'Chi Lee||chi.lee@y.test']],
  ['To: Ben Ito <ben@x.test>, "Lee, Chi" <chi@y.test>', ['Ben Ito||ben@x.test', 'Lee, Chi||chi@y.test']],
  ['Ito, Ben <ben@x.test>; Lee, Chi (Sales) <chi@y.test>;', ['Ito, Ben||ben@x.test', 'Lee, Chi||chi@y.test']],
  ["'ben@x.test' <ben@x.test>\r\nBEN@x.test", ['Ben||ben@x.test']],
  [
    'Name\tFirm\tMail\nBen\tQuay\tben@x.test\r\nchi@y.test\tChi Ø\tPier',
    ['Ben|Quay|ben@x.test', 'Chi Ø|Pier|chi@y.test'],
  ],
  ["o'neil@x.test (Pat O'Neil)", ["Pat O'Neil||o'neil@x.test"]],
  ['Company\tName\tEmail\nRoyal Mail\tAl\t\nQuay\tBen\tben@x.test', ['Ben|Quay|ben@x.test']],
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
  ['Ben <\u200bben@x.test>, Chi <chi@y.test\u200e>', ['Ben||ben@x.test', 'Chi||chi@y.test']],
  ['Ben\0,Quay,ben@x.test', ['Ben|Quay|ben@x.test']],
  ['Ali\u200creza <ali@x.test\u200d>', ['Ali\u200creza||ali@x.test']],
  [
    'First Name,Last Name,Display Name,Primary Email,Secondary Email,Organization\nBen,Ito,B. I.,ben@x.test,b@y.test,Quay\n,,Chi,,chi@y.test,',
    ['Ben Ito|Quay|ben@x.test', 'Chi||chi@y.test'],
  ],
  [
    'Given Name,Family Name,E-mail 1 - Type,E-mail 1 - Value,Organization 1 - Name\nBen,Ito,* Work,ben@x.test,Quay',
    ['Ben Ito|Quay|ben@x.test'],
  ],
  ['Name;Vorname;Firma;E-Mail\nBerg;Zoë;Quay;zoe@x.test', ['Zoë Berg|Quay|zoe@x.test']],
  ['Company\tEmail\nQuay\tben@x.test', ['Ben|Quay|ben@x.test']],
  [
    'Name\tCompany\tStreet\tEmail\nBen Ito\tQuay\t"1 Dock Road\nHull"\tben@x.test',
    ['Ben Ito|Quay|ben@x.test'],
  ],
  ['1\tBen Ito\t+44 20 555\tQuay\tben@x.test', ['Ben Ito|Quay|ben@x.test']],
  ['Ben Ito [mailto:ben@x.test]\nChi Lee (chi@y.test)', ['Ben Ito||ben@x.test', 'Chi Lee||chi@y.test']],
  ['- Ben Ito: ben@x.test.\nchi@y.test Chi Lee', ['Ben Ito||ben@x.test', 'Chi Lee||chi@y.test']],
  ['Ben Ito <ben@x.test> Chi Lee <chi@y.test>', ['Ben Ito||ben@x.test', 'Chi Lee||chi@y.test']],
  ['=?UTF-8?Q?Zo=C3=AB?= <zoe@x.test>', ['Zoë||zoe@x.test']],
  [
    '"Ben @ Quay" <ben@x.test>, "ben@x.test via List" <list@y.test>',
    ['Ben||ben@x.test', 'List||list@y.test'],
  ],
  ['Ben Ito, ben@x.test, Chi Lee, chi@y.test', ['Ben Ito||ben@x.test', 'Chi Lee||chi@y.test']],
  ['Ben Ito, Quay, ben@x.test\n"Lee, Chi" <chi@y.test>', ['Ben Ito|Quay|ben@x.test', 'Lee, Chi||chi@y.test']],
  ['zoë@münchen.test', ['Zoë||zoë@münchen.test']],
])('reads %j', (text, people) => expect(read(text)).toEqual(people))

test.each([
  [
    'Guests\r\n\r\nName,Street,Mail\r\nBen,"1\r\nHull",ben@x.test\r\nChi,,\r\n,,\r\nDev,,dev@@y.test',
    [1, 6, 8],
  ],
  ['"Ben\tQuay\tben@x.test\nChi\tPier\tchi@y.test\nDev"\tPier\tdev@y.test', [1]],
  ['ben@x.test\nAna; Chi <chi@y.test>\ndev@y.test', [2]],
  ['ben@x.test\nchi@y.testdev@y.test', [2]],
  ['Ben <ben@x.test>; Chi <chi@y.test>;\n', []],
])('names the lines of %j that were not wholly used', (text, numbers) => {
  const lines = text.split(/\r?\n/)
  expect(readPeopleList(text).unused).toEqual(numbers.map((number) => ({ number, text: lines[number - 1] })))
})

test('reads 10,000 people, as rows or on one line', () => {
  const people = Array.from({ length: 10_000 }, (_, at) => [`Pat ${at}`, `p${at}@x.test`])
  const expected = people.map(([name, email]) => `${name}||${email}`)
  expect(read(people.map((row) => row.join('\t')).join('\n'))).toEqual(expected)
  expect(read(people.map(([name, email]) => `"${name}" <${email}>`).join(', '))).toEqual(expected)
})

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
