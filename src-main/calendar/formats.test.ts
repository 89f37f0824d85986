/** What is not plain iCalendar, what says too little about a window, and what is too much to read. */
import { zipSync } from 'fflate'
import { describe, expect, test } from 'vitest'
import { entryOf } from '../../shared/plan/calendar-entry.ts'
import { googleLink } from '../../shared/plan/calendar-links.ts'
import { InputError } from '../../shared/errors.ts'
import { checkCalendar, loadCalendar, readCalendars, unwrapMail, writeCalendar } from './index.ts'
import { block, busyOf, calendar, event, read, readBoth, shown } from './testing/calendars.ts'

const HOUR = ['DTSTART:20270301T090000Z', 'DURATION:PT1H']
const MARCH = { from: Date.parse('2027-03-01'), to: Date.parse('2027-04-01'), zone: 'UTC' }

describe('e-mail', () => {
  const INVITATION = calendar('METHOD:REQUEST', event('UID:a', 'SUMMARY:Prüfung', ...HOUR))
  const base64 = (bytes: Buffer) => bytes.toString('base64').replace(/.{76}/g, '$&\r\n')
  const mail = (boundary: string, ...parts: string[]) =>
    `From: lee@example.net\r\nMIME-Version: 1.0\r\nContent-Type: multipart/mixed; boundary=${boundary}\r\n\r\n` +
    `${parts.map((part) => `--${boundary}\r\n${part}\r\n`).join('')}--${boundary}--\r\n`
  const part = (type: string, bytes = Buffer.from(INVITATION)) =>
    `Content-Type: ${type}\r\nContent-Transfer-Encoding: base64\r\n\r\n${base64(bytes)}`
  const blocks = async (text: string | Buffer) =>
    readCalendars([{ name: 'a.eml', bytes: await unwrapMail('a.eml', Buffer.from(text)) }], {
      ...MARCH,
      titles: true,
    }).blocks

  test.each(
    Object.entries({
      'as a part and as an attachment': mail(
        'b',
        part('text/calendar'),
        part('application/ics; name=invite.ics'),
      ),
      'known only by its name': mail('b', part('application/octet-stream; name="Invite.ICS"')),
      'in a legacy code page': mail(
        'b',
        part('text/calendar; charset=iso-8859-1', Buffer.from(INVITATION, 'latin1')),
      ),
      'in a forwarded message': mail(
        'a',
        `Content-Type: message/rfc822\r\n\r\n${mail('b', part('text/calendar'))}`,
      ),
      'pasted as text': mail('b', part('text/plain; charset=utf-8')),
    }),
  )('an invitation %s is read once', async (_, text) => {
    expect(await blocks(text)).toEqual([
      {
        from: Date.parse('2027-03-01T09:00Z'),
        to: Date.parse('2027-03-01T10:00Z'),
        status: 'busy',
        title: 'Prüfung',
      },
    ])
  })

  test('an 8-bit part is read in its own charset', async () => {
    const text = mail(
      'b',
      `Content-Type: text/calendar; charset=iso-8859-1\r\nContent-Transfer-Encoding: 8bit\r\n\r\n${INVITATION}`,
    )
    expect(await blocks(Buffer.from(text, 'latin1'))).toMatchObject([{ title: 'Prüfung' }])
  })

  test('one with no invitation is refused, and none is ever read undecoded', async () => {
    await expect(blocks(mail('b', 'Content-Type: text/plain\r\n\r\nHello'))).rejects.toThrow('no invitation')
    expect(() => read(mail('b', `Content-Type: text/calendar\r\n\r\n${INVITATION}`))).toThrow(
      'this is an e-mail',
    )
  })
})

describe('other formats are named, with what to export instead', () => {
  const CSV =
    '"Subject","Start Date","Start Time","End Date","End Time"\r\n"Lunch","3/1/2027","12:00","3/1/2027","13:00"'
  test.each([
    ['a.txt', Buffer.from(CSV), /CSV file, as Outlook exports.*Save Calendar/],
    [
      'a.ics',
      Buffer.from('\ufeff"Betreff";"Beginnt am";"Beginnt um";"Endet am";"Endet um"', 'utf16le'),
      /CSV/,
    ],
    ['a.CSV', Buffer.from('Objet,Début'), /CSV/],
    ['a.json', Buffer.from('[\n  "vcalendar", [], []]'), /jCal.*\.ics/],
    [
      'a.xml',
      Buffer.from('<?xml version="1.0"?><icalendar xmlns="urn:ietf:params:xml:ns:icalendar-2.0">'),
      /xCal/,
    ],
    [
      'a.zip',
      zipSync({ 'Calendars.icbu/Calendar.sqlitedb': Buffer.from('x') }),
      /Apple Calendar archive.*File, Export/,
    ],
    ['a.ics', Buffer.from('<!DOCTYPE html><title>Sign in</title>'), /web page/],
    ['a', Buffer.from('!BDN\x01\x02'), /Outlook data file/],
  ])('%s %#', (name, bytes, message) => {
    expect(() => checkCalendar(name, bytes)).toThrow(InputError)
    expect(() => checkCalendar(name, bytes)).toThrow(message)
  })

  test('Apple’s archive, which is a folder', async () => {
    await expect(loadCalendar('Calendars.icbu/')).rejects.toThrow('Apple Calendar archive')
  })
})

describe('vCalendar 1.0', () => {
  const vcs = (head: string[], ...lines: string[]) =>
    block('VCALENDAR', 'VERSION:1.0', ...head, event(...lines))
  const NEW_YORK = ['TZ:-05:00', 'DAYLIGHT:TRUE;-04;20270314T020000;20271107T020000;EST;EDT']
  const days = (rule: string, ...more: string[]) => {
    const { busy, warnings } = read(
      vcs([], 'DTSTART:20270301T090000Z', 'DTEND:20270301T100000Z', `RRULE:${rule}`, ...more),
    )
    return [busy.map((each) => each.slice(0, 5)).join(' '), ...warnings]
  }

  test.each([
    ['D10 #3', '03-01 03-11 03-21'],
    ['W2', '03-01 03-15'],
    ['W3 MO TH 20270323T000000', '03-01 03-04 03-22'],
    ['MP1 1+ MO 1- FR #0', '03-01 03-26 04-05 04-30'],
    ['MD1 1 LD 3- #0', '03-01 03-29 03-31 04-01 04-28 04-30'],
    ['YM1 3 4 #0', '03-01 04-01'],
    ['YD1 60 100 #0', '03-01 04-10'],
  ])('%s', (rule, expected) => expect(days(rule)).toEqual([expected]))

  test('exceptions are listed with semicolons', () => {
    expect(days('D1 #4', 'EXDATE:20270302T090000Z;20270303T090000Z')).toEqual(['03-01 03-04'])
  })

  test('a count that may mean weeks, and the extended grammar, are warned of', () => {
    expect(days('W1 MO TU #2')).toEqual([
      '03-01 03-02 03-08 03-09',
      expect.stringContaining('the longer counts'),
    ])
    for (const rule of ['D1 0800 1200 #3', 'MP1 1+ #3', 'W1 MO$ #0'])
      expect(days(rule)).toContainEqual(expect.stringContaining('a rule that cannot be read'))
  })

  test('a series that starts in UTC keeps its local time', () => {
    const file = vcs(NEW_YORK, 'DTSTART:20270308T140000Z', 'DTEND:20270308T150000Z', 'RRULE:W1 #2')
    expect(busyOf(file)).toEqual(['03-08 14:00/15:00', '03-15 13:00/14:00'])
  })

  test('a zone that cannot be read, or says nothing of that summer, is warned of', () => {
    const hour = ['DTSTART:20280601T090000', 'DTEND:20280601T100000']
    const june = { from: '2028-06-01', to: '2028-07-01' }
    expect(read(vcs(NEW_YORK, ...hour), june).warnings).toEqual([
      expect.stringContaining('says nothing after 2028-03'),
    ])
    expect(read(vcs(['TZ:Eastern'], ...hour), june).warnings).toEqual([
      expect.stringContaining('cannot be read'),
    ])
  })
})

describe('a file that may not cover the window', () => {
  const OLD = ['DTSTART:20270104T090000Z', 'DURATION:PT1H']
  const warnings = (...parts: string[]) => read(calendar(...parts)).warnings

  test.each([
    [[event(...OLD)], 'has nothing after 2027-01-04'],
    [[event(...OLD, 'RRULE:FREQ=WEEKLY;COUNT=3')], 'has nothing after 2027-01-18'],
    [[event(...OLD, 'RRULE:FREQ=DAILY;UNTIL=20270210T090000Z')], 'has nothing after 2027-02-10'],
    [
      ['X-CLIPSTART:20270201T000000Z', 'X-CLIPEND:20270401T000000Z', event(...HOUR)],
      'covers only 2027-02-01 to 2027-03-31',
    ],
    [['X-CLIPSTART:20270401T000000Z', 'X-CLIPEND:20280101T000000Z'], 'covers only 2027-04-01 to 2027-12-31'],
    [
      [block('VFREEBUSY', 'DTSTART:20270101T000000Z', 'DTEND:20270201T000000Z')],
      'covers only 2027-01-01 to 2027-01-31',
    ],
  ])('is warned of %#', (parts, text) => expect(warnings(...parts)).toEqual([expect.stringContaining(text)]))

  test.each([
    [[event(...OLD, 'RRULE:FREQ=YEARLY')]],
    [[event(...OLD, 'RRULE:FREQ=MONTHLY;COUNT=3')]],
    [[event(...OLD, 'RDATE:20270601T090000Z')]],
    [['METHOD:REQUEST', event(...OLD)]],
    [['X-CLIPSTART:20270101T000000Z', 'X-CLIPEND:20270501T000000Z', event(...OLD)]],
  ])('and one that may is not %#', (parts) => expect(warnings(...parts)).toEqual([]))
})

test('a plan’s own entries do not block it, however they got into the calendar', () => {
  const entry = (plan: string, day: string) => {
    const start = Date.parse(`2027-03-${day}T09:00Z`)
    return entryOf(plan, { title: 'T', meetings: [] }, { id: 'm', title: 'T', start, end: start + 3_600_000 })
  }
  const { uid } = entry('plan', '01')
  const wrapped = `040000008200E00074C5B7101A82E008${'00'.repeat(24)}${Buffer.from(`vCal-Uid\x01\0\0\0${uid}\0`).toString('hex')}`
  const description = new URL(googleLink(entry('plan', '01'))).searchParams.get('details')
  const file = Buffer.from(
    writeCalendar({ sequence: 0, stamp: 0, entries: [entry('plan', '01'), entry('another', '02')] }) +
      calendar(
        event(`UID:${wrapped.toUpperCase()}`, 'DTSTART:20270303T090000Z', 'DURATION:PT1H'),
        event('UID:x@google.com', `DESCRIPTION:${description}`, 'DTSTART:20270304T090000Z', 'DURATION:PT1H'),
      ),
  )
  expect(readBoth(file, MARCH).busy).toHaveLength(4)
  expect(shown(readBoth(file, { ...MARCH, own: [uid] }).busy)).toEqual(['03-02 09:00/10:00'])
})

test('an unanswered invitation is tentative only for whole days, and not where Outlook shows it as busy', () => {
  const pending = 'ATTENDEE;PARTSTAT=NEEDS-ACTION:mailto:me@example.org'
  const file = calendar(
    event(pending, ...HOUR),
    event(pending, 'DTSTART:20270302'),
    event(pending, 'DTSTART:20270304', 'X-MICROSOFT-CDO-BUSYSTATUS:BUSY'),
  )
  expect(read(file, { email: 'me@example.org' })).toMatchObject({
    busy: ['03-01 09:00/10:00', '03-04 00:00/03-05 00:00'],
    tentative: ['03-02 00:00/03-03 00:00'],
  })
})

test.each(['20270302T235959', '20270303T000000Z', '20270303T050000Z', '20270302T120000Z'])(
  'a date that ends at %s is that one whole day',
  (end) => {
    const file = calendar(event('DTSTART;VALUE=DATE:20270302', `DTEND:${end}`))
    expect(busyOf(file, { zone: 'America/New_York' })).toEqual(['03-02 05:00/03-03 05:00'])
  },
)

test.each([
  ['BEGIN:VEVENT\r\n', 1002, 'limit of 1,000 parts that never end'],
  ['BEGIN:VALARM\r\n', 1020, 'limit of 1,000 parts that never end or are nested too deeply'],
  ['BEGIN:VTODO\nEND:VTODO\n', 500_000, 'limit of 500,000 events'],
])('%j, %i times over, is refused', (line, times, message) => {
  expect(() => checkCalendar('a.ics', Buffer.from(`BEGIN:VCALENDAR\r\n${line.repeat(times)}`))).toThrow(
    message,
  )
})
