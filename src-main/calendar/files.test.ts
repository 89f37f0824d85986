import { zipSync } from 'fflate'
import { describe, expect, test } from 'vitest'
import { InputError } from '../../shared/errors.ts'
import { LIMITS } from '../../shared/limits.ts'
import { readCalendars, stripCalendar } from './index.ts'
import { block, busyOf, calendar, event, read } from './testing/calendars.ts'
import { SAMPLE, SAMPLE_TIMES } from './testing/sample.ts'

const QUERY = { from: Date.parse('2027-03-01'), to: Date.parse('2027-05-01'), zone: 'UTC' }
const hourOn = (day: string, ...lines: string[]) =>
  event(`DTSTART:202703${day}T090000Z`, 'DURATION:PT1H', ...lines)
const utf16 = (text: string) => Buffer.from(text, 'utf16le')
const zip = (files: Record<string, string>, level: 0 | 6 = 6) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])), {
      level,
    }),
  )

/** Folded after every few bytes, through the middle of characters too. */
function foldedBlindly(text: string) {
  const raw = Buffer.from(text).toString('latin1')
  return Buffer.from(raw.replace(/[^\r\n]{7}(?=[^\r\n])/g, '$&\r\n\t'), 'latin1')
}

test.each<[string, string | Uint8Array]>([
  ['as it should be', SAMPLE],
  ['with a byte-order mark', `\ufeff${SAMPLE}`],
  ['in UTF-16', utf16(`\ufeff${SAMPLE}`)],
  ['in big-endian UTF-16', utf16(`\ufeff${SAMPLE}`).swap16()],
  ['with line feeds', SAMPLE.replaceAll('\r\n', '\n')],
  ['with carriage returns', SAMPLE.replaceAll('\r\n', '\r')],
  ['with doubled carriage returns', SAMPLE.replaceAll('\r\n', '\r\r\n')],
  ['with empty lines', `\n \n${SAMPLE.replaceAll('\r\n', '\r\n\r\n')}`],
  ['with trailing spaces', SAMPLE.replaceAll('\r\n', ' \t\r\n')],
  ['with no last line break', SAMPLE.trimEnd()],
  ['with an end-of-file mark', `${SAMPLE.trimEnd()}\x1a`],
  ['in lower case', SAMPLE.toLowerCase()],
  ['folded inside characters', foldedBlindly(SAMPLE)],
  [
    'with a description that was not folded',
    SAMPLE.replace('LOCATION', 'Begin: at nine\nEnd: late\nno colon here\nLOCATION'),
  ],
  ['after the headers of a download', `Content-Type: text/calendar\r\n\r\n${SAMPLE}`],
  ['twice over', `${SAMPLE.trimEnd()}\ufeff${SAMPLE}`],
  ['zipped', zip({ 'me@example.org.ics': SAMPLE })],
])('the sample reads the same %s', (_, file) => {
  expect(read(file)).toEqual(SAMPLE_TIMES)
})

describe('bytes that are not UTF-8', () => {
  const NOT_UTF_8 = expect.stringMatching(/^work.ics: the file is not UTF-8 text.*Save it as UTF-8/)

  test.each([
    ['in a Windows code page', (text) => Buffer.from(text, 'latin1')],
    ['with second bytes like backslashes', (text) => Buffer.from(text.replaceAll('ü', '\x95\x5c'), 'latin1')],
  ])('%s change no time, and are warned of only in ids', (_, save) => {
    expect(busyOf(save(calendar(hourOn('01', 'UID:a', 'SUMMARY:Menü'))))).toEqual(['03-01 09:00/10:00'])
    expect(read(save(SAMPLE))).toEqual({ ...SAMPLE_TIMES, warnings: [NOT_UTF_8] })
  })

  test('two UIDs never become one in silence', () => {
    const file = calendar(hourOn('01', 'UID:Bär'), hourOn('02', 'UID:Bör', 'SEQUENCE:1'))
    expect(read(Buffer.from(file, 'latin1')).warnings).toEqual([NOT_UTF_8])
  })
})

test('no files, and a calendar with no events, leave all free', () => {
  expect(readCalendars([], QUERY)).toEqual({ busy: [], tentative: [], warnings: [] })
  expect(busyOf(calendar())).toEqual([])
})

test('files add up, and one does not overrule another', () => {
  const texts = [calendar(hourOn('01', 'UID:a')), calendar(hourOn('02', 'UID:a', 'SEQUENCE:5'))]
  const files = texts.map((text, index) => ({ name: `${index}.ics`, bytes: Buffer.from(text) }))
  expect(readCalendars(files, QUERY).busy).toHaveLength(2)
  expect(
    busyOf(
      zip({ 'a.ics': texts[0], 'Takeout/b.ICS': texts[1], '__MACOSX/._a.ics': '\0\x05', 'notes.txt': 'x' }),
    ),
  ).toHaveLength(2)
})

describe('damage is noticed', () => {
  test.each([
    ['UTF-8', Buffer.from(SAMPLE.trimEnd()), 15, 7],
    ['UTF-16', utf16(`\ufeff${SAMPLE.trimEnd()}`), 32, 31],
  ])('a file in %s cut short anywhere', (_, bytes, shortest, step) => {
    for (let length = bytes.length - 1; length >= shortest; length -= step)
      expect(read(bytes.subarray(0, length)).warnings).toContain(
        'work.ics: the file is cut short, so times may be missing.',
      )
  })

  test('an event with no end line is named, and both it and the next count', () => {
    const { busy, warnings } = read(calendar(hourOn('01').replace('END:VEVENT', ''), hourOn('02')))
    expect(busy).toHaveLength(2)
    expect(warnings).toEqual([expect.stringMatching(/2027-03-01 \(line 3\) is cut short/)])
  })

  test.each([
    ['no first line', hourOn('01').replace('BEGIN:VEVENT', '')],
    ['a misspelt first line', hourOn('01').replace('VEVENT', 'VEVNT')],
    ['an indent', hourOn('01').replace(/^/gm, '  ')],
  ])('an event with %s', (_, broken) => {
    expect(read(calendar(broken, hourOn('02')))).toMatchObject({
      busy: ['03-02 09:00/10:00'],
      warnings: [expect.stringMatching(/lines of an event that belong to none/)],
    })
  })

  test('working hours that are not read', () => {
    expect(read(calendar(block('VAVAILABILITY', block('AVAILABLE', 'DTSTART:20270301')))).warnings).toEqual([
      expect.stringContaining('VAVAILABILITY'),
    ])
  })

  test('an entry of a zip that is no calendar', () => {
    expect(read(zip({ 'a.ics': SAMPLE, 'b.ics': '<html>' }))).toEqual({
      ...SAMPLE_TIMES,
      warnings: ['work.ics (b.ics): the file is not a calendar, and was left out.'],
    })
  })
})

describe('refusals name the file', () => {
  /** Each of two entries claims more than half of the limit. */
  const overstated = () => {
    const bytes = zip({ 'a.ics': SAMPLE, 'b.ics': SAMPLE })
    for (const entry of [bytes.indexOf('PK\x01\x02'), bytes.lastIndexOf('PK\x01\x02')])
      bytes.writeUInt32LE(LIMITS.calendarBytes / 2 + 1, entry + 24)
    return bytes
  }
  const understated = () => {
    const bytes = zip({ 'a.ics': SAMPLE })
    bytes.writeUInt32LE(200, bytes.lastIndexOf('PK\x01\x02') + 24)
    return bytes
  }

  test.each<[string, () => Uint8Array | string, RegExp]>([
    ['an empty file', () => '', /not a calendar.*empty/],
    ['a web page', () => '<html><p>Sign in to see BEGIN:VCALENDAR</p></html>', /not a calendar/],
    ['UTF-16 with no mark', () => utf16(SAMPLE), /UTF-16 text with no byte-order mark/],
    ['a contact', () => block('VCARD', 'FN:Ana'), /not a calendar/],
    ['a picture', () => Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), /not a calendar/],
    ['a zip of other things', () => zip({ 'sheet.xml': '<a/>' }), /holds no calendar/],
    ['a zip cut short', () => zip({ 'a.ics': SAMPLE }).subarray(0, 300), /damaged/],
    [
      'a zip with one digit changed',
      () => Buffer.from(zip({ 'a.ics': SAMPLE }, 0).toString('latin1').replace('0410', '0411'), 'latin1'),
      /damaged/,
    ],
    ['a zip that understates its size', understated, /damaged/],
    ['too large', () => Buffer.alloc(LIMITS.calendarBytes + 1), /limit of 50 MB/],
    ['too large once unzipped', overstated, /once unzipped.*limit of 50 MB/],
  ])('%s', (_, make, cause) => {
    const bytes = Buffer.from(make())
    for (const attempt of [
      () => readCalendars([{ name: 'x.ics', bytes }], QUERY),
      () => stripCalendar('x.ics', bytes),
    ]) {
      expect(attempt).toThrow(InputError)
      expect(attempt).toThrow(new RegExp(`^x\\.ics: .*${cause.source}`))
    }
  })
})
