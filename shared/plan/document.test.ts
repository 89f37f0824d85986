import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import * as z from 'zod'
import { preferencesSchema } from '../answers/preferences.ts'
import { planSchema } from './plan.ts'
import { readJson, readPlan, readPreferences } from './document.ts'
import { InputError } from '../errors.ts'
import { jsonSchemas } from './json-schemas.ts'
import { fileName, printable } from '../words/text.ts'

const PLAN = `{
  "version": 1, "title": "Café ☕", "protocol": "psyncbb",
  "participants": [{ "id": "Zoé" }, { "id": "b" }],
  "times": { "zone": "Europe/Berlin", "from": "2027-03-22", "to": "2027-03-26", "days": ["mon"], "hours": ["09:00", "17:00"] },
  "meetings": [{ "id": "m", "minutes": 60, "required": ["Zoé"] }, { "id": "n", "minutes": 60, "required": ["b"] }],
  "rules": [{ "kind": "apart", "meetings": ["m", "n"] }]
}`
const plan = (text) => readPlan(Buffer.from(text), 'plan.json')
const preferences = (fields) =>
  readPreferences(Buffer.from(JSON.stringify({ version: 1, ...fields })), 'me.json')

describe('a plan reads the same', () => {
  test.each(
    Object.entries({
      'with a UTF-8 mark': Buffer.from(`\ufeff${PLAN}`),
      'in UTF-16LE': Buffer.from(`\ufeff${PLAN}`, 'utf16le'),
      'in UTF-16BE': Buffer.from(`\ufeff${PLAN}`, 'utf16le').swap16(),
      'with CRLF': Buffer.from(PLAN.replaceAll('\n', '\r\n')),
      'with keys and keywords in any case': Buffer.from(
        PLAN.replace('psyncbb', 'PSyncBB')
          .replace('"mon"', '"Monday"')
          .replace('apart', 'APART')
          .replace('"title"', '"Title"'),
      ),
      'with comments and trailing commas': Buffer.from(`// Ours\n${PLAN.replace('"n"] }]', '"n",] },],')}`),
      'with a number in quotes': Buffer.from(PLAN.replace('60', '"60"')),
      'with one accent decomposed': Buffer.from(PLAN.replace('Zoé', 'Zoé'.normalize('NFD'))),
    }),
  )('%s', (_, bytes) => {
    const read = readPlan(bytes, 'plan.json')
    expect(read).toEqual(plan(PLAN))
    expect([read.title, read.participants[0].id, read.times?.days]).toEqual(['Café ☕', 'Zoé', ['mon']])
  })
})

test('the fields of how a plan goes ahead are read in any case, and in quotes', () => {
  const fields = `"HOLDERS": " First", "Search": "Fixed", "Late": "SKIP", "open": "FALSE", "HideGuests": "True", "notice": "120",
    "IFNONE": "Nearest", "Repeat": { "EVERYWEEKS": "2", "Count": " 6" }, "version"`
  expect(plan(PLAN.replace('"version"', fields))).toMatchObject({
    holders: 'first',
    search: 'fixed',
    late: 'skip',
    open: false,
    hideGuests: true,
    notice: 120,
    ifNone: 'nearest',
    repeat: { everyWeeks: 2, count: 6 },
  })
  expect(plan(PLAN.replace('"version"', '"holders": ["Zoé", "ALL"], "version"')).holders).toEqual([
    'Zoé',
    'ALL',
  ])
})

/** From a JSON schema, the smallest document for each keyword, number and boolean that it allows, and for each text. */
function documentsOf({ anyOf, properties, prefixItems, items, type, enum: keywords, const: only }) {
  if (anyOf) return anyOf.flatMap(documentsOf)
  if (properties)
    return Object.entries(properties).flatMap(([key, member]) =>
      documentsOf(member).map(([typed, meant]) => [{ [key.toUpperCase()]: typed }, { [key]: meant }]),
    )
  if (type === 'array')
    return documentsOf(prefixItems?.[0] ?? items).map((pair) => pair.map((each) => [each]))
  const values = keywords ?? (only ? [only] : { integer: [7], number: [7], boolean: [true, false] }[type])
  if (values) return values.map((value) => [` ${value} `.toUpperCase(), value])
  expect(type).toBe('string')
  return ['Never', 'ALL', 'Monday', '7', 'True'].map((text) => [text, text])
}

test.each([
  ['a plan', planSchema, { search: 'fixed' }],
  ['preferences', preferencesSchema, { pairs: [{ avoid: 'same-day' }] }],
])('every key and keyword of %s is read in any case, and all other text keeps its own', (_, schema, one) => {
  const documents = documentsOf(z.toJSONSchema(schema, { io: 'input' }))
  expect(documents.map(([, meant]) => meant)).toContainEqual(one)
  for (const [typed, meant] of documents)
    expect(readJson(Buffer.from(JSON.stringify(typed)), schema)).toEqual(meant)
})

test('a password keeps its exact form, and numbers may be quoted', () => {
  const account = { server: 'dav.example.org', user: 'pat', password: ' Ze\u0301 007 ' }
  const read = preferences({
    Buffer: '15',
    hours: { from: '9:00', to: '17:00', MARGIN: '120' },
    accounts: [account],
  })
  expect(read).toMatchObject({ buffer: 15, hours: { margin: 120 }, accounts: [account] })
})

test.each([
  [{ calendars: ['http://example.org/s3cret.ics'] }, 'calendars[0] must begin with https:, since'],
  [{ calendars: ['ftp://example.org/s3cret.ics'] }, 'calendars[0] must begin with https: or webcal:'],
  [{ calendars: ['https://exa mple.org/s3cret'] }, 'calendars[0] is not an address'],
  [{ calendars: 'https://example.org/s3cret.ics' }, 'calendars must be a list'],
  [{ accounts: [{ server: 'https://a:s3cret@example.org', user: 'a', password: 'b' }] }, 'give them apart'],
  [
    { accounts: [{ server: 'example.org', user: 'a', password: 's3cret'.repeat(200) }] },
    'accounts[0].password',
  ],
])('%j is refused without repeating the secret', (fields, cause) => {
  expect(() => preferences(fields)).toThrow(cause)
  expect(() => preferences(fields)).not.toThrow('s3cret')
})

test.each([
  ...['javascript:alert(1)', 'file:///etc/passwd', 'meet.example.org/x', 'https://a.example/\\nb'].map(
    (url) => [
      PLAN.replace('"minutes"', `"url": "${url}", "minutes"`),
      'meetings[0].url must be an address that begins with https://',
    ],
  ),
  [PLAN.replace('"version"', '"open": "yes", "version"'), 'open must be true or false'],
  [
    PLAN.replace('"minutes"', '"minuts"'),
    'plan.json: unknown key "meetings[0].minuts"; meetings[0].minutes is missing',
  ],
  [
    PLAN.replace('"version": 1', '"version": 2'),
    'version must be 1; a higher version needs a newer Tacit than this ',
  ],
  [PLAN.replace('"version": 1', '"title": "x", "version": 1'), 'line 2: the key "title" is given twice'],
  [PLAN.replace('"version": 1', '"__proto__": {}, "version": 1'), 'unknown key "__proto__"'],
  [PLAN.replace('60', '1.5'), 'meetings[0].minutes must be a whole number (found 1.5)'],
  [
    PLAN.replace('2027-03-22', '22/03/2027'),
    'times.from must be a date such as 2027-03-22 (found "22/03/2027")',
  ],
  [PLAN.replace('2027-03-22', '2027-02-30'), 'times.from is not a day of the calendar'],
  [PLAN.replace('Europe/Berlin', 'Berlin'), 'times.zone must be a time zone'],
  [PLAN.replace('17:00', '5pm'), 'times.hours[1] must be a 24-hour time'],
  [PLAN.replace('"apart"', '"after"'), 'rules[0].kind must be one of before, apart (found "after")'],
  [
    PLAN.replace('"minutes"', '"starts": ["2027-03-22T09:00"], "minutes"'),
    'meetings[0].starts[0] needs an offset',
  ],
  [
    PLAN.replace('{ "id": "b" }', Array(32).fill('{"id":"b"}').join()),
    'participants has more than the limit of 32',
  ],
  [PLAN.replace('"b" }],', '"b" }]'), 'not valid JSON: line 4, column 3'],
  [Buffer.from(PLAN, 'latin1'), 'line 2: this is not UTF-8 text'],
  [Buffer.from(PLAN, 'utf16le'), 'line 1: this is not UTF-8 text'],
  ['['.repeat(100_000), 'nested too deeply'],
  ['[]', 'the content must be an object'],
  [' ', 'the file is empty'],
])('a faulty plan is named with its field and cause (%#)', (text, message) => {
  expect(() => plan(text)).toThrow(InputError)
  expect(() => plan(text)).toThrow(message)
})

const time = { from: '2027-03-22T07:00', to: '2027-03-22T09:00' }

test('preferences need only a version, and take keywords in any case', () => {
  expect(preferences({})).toEqual({ version: 1, calendars: [], times: [], pairs: [] })
  const { pairs, times } = preferences({
    times: [{ ...time, cost: 'Never' }],
    pairs: [{ meetings: ['A', 'b'], avoid: 'Same-Day', cost: 3 }],
  })
  expect([times[0].cost, pairs]).toEqual([
    'never',
    [{ meetings: ['A', 'b'], avoid: 'same-day', within: 0, cost: 3 }],
  ])
})

test.each([
  [{ zone: '+05:00' }, 'zone must be a time zone'],
  [{ calendar: ['work.ics'] }, 'me.json: unknown key "calendar"'],
  [
    { times: [{ ...time, cost: 11 }] },
    'times[0].cost must be a whole number from 0 to 10, or "never" (found 11)',
  ],
  [{ times: [time] }, 'times[0].cost is missing'],
  [{ times: [{ ...time, to: '2027-03-22', cost: 1 }] }, 'times[0].to must be a date and time'],
  [{ times: [{ ...time, to: time.from, cost: 1 }] }, 'times[0].to must be later'],
  [{ hours: { from: '09:00', to: '9:00' } }, 'hours.from and hours.to are the same'],
])('faulty preferences are named with their field and cause (%#)', (fields, message) => {
  expect(() => preferences(fields)).toThrow(message)
})

test('a plan with any byte changed is read, or refused as bad input', () => {
  fc.assert(
    fc.property(fc.nat(PLAN.length - 1), fc.nat(255), (at, byte) => {
      try {
        expect(readPlan(Buffer.from(PLAN).fill(byte, at, at + 1), 'plan.json').version).toBe(1)
      } catch (error) {
        expect(error).toBeInstanceOf(InputError)
      }
    }),
    { numRuns: 1000 },
  )
})

test.each(Object.entries(jsonSchemas()))('schemas/%s is what `npm run schemas` writes', (name, text) => {
  expect(JSON.parse(readFileSync(`schemas/${name}`, 'utf8'))).toEqual(JSON.parse(text))
})

test('text stays text in file names and terminals', () => {
  expect(['../../etc/passwd', 'CON', '-rf: "Café"?', '…'].map((title) => fileName(title, 'ics'))).toEqual([
    'etc passwd.ics',
    'Tacit CON.ics',
    'rf Café.ics',
    'Tacit.ics',
  ])
  expect(printable('a\u001b[2J\nb\u202ec\u009b')).toBe('a\ufffd[2J\ufffdb\ufffdc\ufffd')
})
