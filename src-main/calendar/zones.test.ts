import { Temporal } from 'temporal-polyfill'
import { describe, expect, test } from 'vitest'
import { WINDOWS_TO_IANA_MAP } from 'windows-iana'
import { DAY, MINUTE } from '../../shared/time/time.ts'
import { zoneNamed } from '../../shared/time/zones.ts'
import { block, busyOf, calendar, event, read } from './testing/calendars.ts'
import { toInstant } from './zone.ts'

const YEAR = { from: '2027-01-01', to: '2028-01-01', zone: 'Pacific/Chatham' }
const at = (tzid: string, time: string) => event(`DTSTART;TZID=${tzid}:${time}`, 'DURATION:PT1M')
const noons = (tzid: string) => [at(tzid, '20270115T120000'), at(tzid, '20270715T120000')]
/** Noon in January and in July, as UTC. */
const clocks = (busy: string[]) => busy.map((text) => text.slice(6, 11)).join(' ')

const part = (name: string, from: string, to: string, start: string, ...lines: string[]) =>
  block(name, `DTSTART:${start}`, `TZOFFSETFROM:${from}`, `TZOFFSETTO:${to}`, ...lines)
const central = (tzid: string) =>
  block(
    'VTIMEZONE',
    `TZID:${tzid}`,
    part('STANDARD', '+0200', '+0100', '16010101T030000', 'RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10'),
    part(
      'DAYLIGHT',
      '+0100',
      '+0200',
      '16010101T020000',
      'RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3;BYHOUR=2;BYMINUTE=0',
    ),
  )

describe('names without a definition', () => {
  test.each([
    ['Europe/Berlin', '11:00 10:00'],
    ['"europe/berlin"', '11:00 10:00'],
    ['US/Eastern', '17:00 16:00'],
    ['America/New York', '17:00 16:00'],
    ['Etc/GMT+5', '17:00 17:00'],
    ['/mozilla.org/20070129_1/Europe/Berlin', '11:00 10:00'],
    ['/freeassociation.sourceforge.net/Tzfile/America/Argentina/Salta', '15:00 15:00'],
    ['UTC', '12:00 12:00'],
    ['tzone://Microsoft/Utc', '12:00 12:00'],
    ['CET', '11:00 10:00'],
    ['GMT Standard Time', '12:00 11:00'],
    ['AUS Eastern Standard Time', '01:00 02:00'],
    ['Eastern Standard Time 1', '17:00 16:00'],
    ['Pacific Daylight Time', '20:00 19:00'],
    ['Mountain Standard Time (Mexico)', '19:00 19:00'],
    ['Central Asia Standard Time', '06:00 06:00'],
    ['"Eastern"', '17:00 16:00'],
    ['Eastern Time (US & Canada)', '17:00 16:00'],
    ['"(UTC-08:00) Pacific Time (US & Canada)"', '20:00 19:00'],
    ['(UTC-07:00) Arizona', '19:00 19:00'],
    ['"(UTC+01:00) Amsterdam, Berlin, Bern, Rom, Stockholm, Wien"', '11:00 10:00'],
    ['(UTC+05:30) Chennai\\, Kolkata\\, Mumbai\\, New Delhi', '06:30 06:30'],
    ['"(GMT) Greenwich Mean Time : Dublin; Edinburgh; Lisbon; London"', '12:00 11:00'],
    ['"(GMT+01.00) Sarajevo/Warsaw/Zagreb"', '11:00 10:00'],
    ['"Amsterdam, Belgrade, Berlin"', '11:00 10:00'],
    ['(UTC-02:00) Coordinated Universal Time-02', '14:00 14:00'],
    ['(UTC-08:00) Baja California', '20:00 19:00'],
    ['GMT+0530', '06:30 06:30'],
    ['"UTC-03:00"', '15:00 15:00'],
  ])('%s', (tzid, expected) => {
    expect(clocks(busyOf(calendar(...noons(tzid)), YEAR))).toBe(expected)
  })

  test('every Windows name is known', () => {
    const names = new Set(WINDOWS_TO_IANA_MAP.map(({ windowsName }) => windowsName))
    expect(names.size).toBeGreaterThan(130)
    expect(read(calendar(...[...names].map((name) => at(name, '20270315T120000')))).warnings).toEqual([])
  })

  test.each([
    ['Customized Time Zone', 'Asia/Tokyo', '03:00 03:00'],
    ['Mars/Olympus', 'Asia/Tokyo', '03:00 03:00'],
    ['Eastern Time (Australia)', 'Asia/Tokyo', '03:00 03:00'],
    ['(UTC+02:00) Atlantis', 'UTC+02:00 all year', '10:00 10:00'],
    ['(UTC+04:00) Moscow', 'UTC+04:00 all year', '08:00 08:00'],
    ['EST', 'America/New_York', '17:00 16:00'],
    ['BST', 'Europe/London', '12:00 11:00'],
  ])('%s is read as %s, with one warning', (tzid, guess, expected) => {
    const { busy, warnings } = read(calendar(...noons(tzid)), { ...YEAR, zone: 'Asia/Tokyo' })
    expect(clocks(busy)).toBe(expected)
    expect(warnings).toEqual([
      `work.ics: the time zone "${tzid}" is not defined in the file; its times were read as ${guess}.`,
    ])
  })

  test.each([
    'DTSTART;TZID="Romance Standard Time:20270301T100000"',
    'DTSTART; TZID = Romance Standard Time :20270301T100000',
    'dtstart;value=date-time;tzid=Europe/Paris:20270301t100000',
    'DTSTART;TZID=(UTC+01:00) Brussels, Paris;VALUE=DATE-TIME: 20270301T100000',
    'DTSTART;TZID=Asia/Tokyo:20270301T090000Z',
  ])('%s', (line) => {
    expect(busyOf(calendar(event(line, 'DURATION:PT1H')))).toEqual(['03-01 09:00/10:00'])
  })
})

describe('definitions', () => {
  test.each([
    ['Customized Time Zone', 'Customized Time Zone'],
    ['tzone://Microsoft/Custom', '"tzone://Microsoft/Custom"'],
    ['Home\\, sweet\\; home', '"Home, sweet; home"'],
    ['W. Europe Standard Time', 'W. Europe Standard Time'],
    ['EST', 'EST'],
  ])('%s means what the file says, even after the events', (defined, used) => {
    expect(clocks(busyOf(calendar(...noons(used), central(defined)), YEAR))).toBe('11:00 10:00')
  })

  test.each([
    ['Asia/Tokyo', '03:00 03:00', 'that data'],
    ['Pacific Standard Time', '11:00 10:00', 'the file’s definition'],
  ])('one of %s that disagrees with the database is warned of', (name, times, winner) => {
    const { busy, warnings } = read(calendar(central(name), ...noons(name)), YEAR)
    expect(clocks(busy)).toBe(times)
    expect(warnings).toEqual([expect.stringMatching(`"${name}" disagrees with .* read by ${winner}`)])
  })

  test('an old definition is warned of only on the dates, and for the events, that it gets wrong', () => {
    const zone = 'America/Vancouver'
    const old = central(zone).replaceAll('+0100', '-0800').replaceAll('+0200', '-0700')
    const file = calendar(old, ...noons(zone))
    expect(busyOf(file, { from: '2027-07-01', to: '2027-08-01' })).toEqual(['07-15 19:00/19:01'])
    expect(busyOf(file, { from: '2027-02-01', to: '2027-03-01' })).toEqual([])
    expect(read(file, { from: '2027-01-11', to: '2027-01-16' })).toMatchObject({
      busy: ['01-15 19:00/19:01'],
      warnings: [expect.stringContaining('disagrees')],
    })
  })

  test('skipped and repeated times read as they do in the database', () => {
    const times = ['0328T0159', '0328T0230', '0328T0300', '1031T0159', '1031T0230', '1031T0300']
    const expected = ['00:59', '01:00', '01:30', '23:59', '00:30', '02:00']
    for (const tzid of ['Own', 'Europe/Berlin']) {
      const events = times.map((time) => event(`DTSTART;TZID=${tzid}:2027${time}00`, 'DURATION:PT1S'))
      expect(clocks(busyOf(calendar(central('Own'), ...events), YEAR))).toBe(expected.join(' '))
    }
  })

  test('each calendar in a file has its own', () => {
    const fixed = block(
      'VTIMEZONE',
      'TZID:Own',
      part('DAYLIGHT', '+0900', '+1000', '16010101T000000'),
      part('STANDARD', '+1000', '+0900', '16010101T000000'),
    )
    const text = calendar(central('Own'), noons('Own')[0]) + calendar(fixed, noons('Own')[1])
    expect(clocks(busyOf(text, YEAR))).toBe('11:00 03:00')
  })

  test('rules that ended, lists of dates, and times before the first change', () => {
    const history = block(
      'VTIMEZONE',
      'TZID:Own',
      part(
        'DAYLIGHT',
        '+0300',
        '+0400',
        '19900325T020000',
        'RRULE:FREQ=YEARLY;BYMONTH=3;BYDAY=-1SU;UNTIL=20110326T230000Z',
      ),
      part(
        'STANDARD',
        '+0400',
        '+0300',
        '19901028T030000',
        'RRULE:FREQ=YEARLY;BYMONTH=10;BYDAY=-1SU;COUNT=21',
      ),
      part('STANDARD', '+0400', '+0500', '20290101T000000'),
      part('STANDARD', '+0500', '+0600', '20280101T000000', 'RDATE:20260101T000000,20300101T000000'),
    )
    const noon = (year: number) =>
      clocks(
        busyOf(calendar(history, at('Own', `${year}0115T120000`)), {
          from: `${year}-01-01`,
          to: `${year}-02-01`,
        }),
      )
    expect([1980, 2011, 2012, 2025, 2027, 2029, 2031].map(noon).join(' ')).toBe(
      '09:00 09:00 08:00 08:00 06:00 07:00 06:00',
    )
  })

  test.each([
    part('STANDARD', '+0100', 'one hour', '16010101T000000'),
    part('STANDARD', '+0100', '+0100', '16010101T000000', 'RRULE:FREQ=SECONDLY'),
    'X-NOTHING:here',
  ])('one that cannot be read falls back on its name, or warns', (broken) => {
    const text = (tzid: string) => calendar(block('VTIMEZONE', `TZID:${tzid}`, broken), ...noons(tzid))
    expect(clocks(busyOf(text('Romance Standard Time'), YEAR))).toBe('11:00 10:00')
    expect(read(text('Own'), YEAR).warnings).toEqual([
      expect.stringMatching(/"Own" has a definition that cannot be read/),
    ])
  })

  test('one that changes thousands of times a day is given up, and its events stay busy', () => {
    const daily = part(
      'STANDARD',
      '+0100',
      '+0200',
      '16010101T000000',
      'RRULE:FREQ=YEARLY;BYDAY=MO,TU,WE,TH,FR,SA,SU',
    )
    const { busy, warnings } = read(
      calendar(block('VTIMEZONE', 'TZID:Own', ...Array(2000).fill(daily)), at('Own', '20270315T120000')),
      { alsoCopy: false },
    )
    expect(busy).toEqual(['03-13 12:00/03-17 12:01'])
    expect(warnings).toEqual([expect.stringMatching(/too much work/)])
  })
})

test("floating times are in the calendar's zone if it names one, and whole days always in the reader's", () => {
  const events = [event('DTSTART:20270301T120000', 'DURATION:PT1H'), event('DTSTART:20270305')]
  const DAY_THERE = '03-04 15:00/03-05 15:00'
  expect(busyOf(calendar(...events), { zone: 'Asia/Tokyo' })).toEqual(['03-01 03:00/04:00', DAY_THERE])
  expect(busyOf(calendar('X-WR-TIMEZONE:Europe/Paris', ...events), { zone: 'Asia/Tokyo' })).toEqual([
    '03-01 11:00/12:00',
    DAY_THERE,
  ])
})

test.each([
  ['America/Santiago', '2024-09-07'],
  ['America/Havana', '2024-11-02'],
  ['Australia/Lord_Howe', '2024-04-06'],
  ['Africa/Casablanca', '2024-04-13'],
  ['Pacific/Apia', '2011-12-29'],
  ['Africa/Monrovia', '1972-01-06'],
])('wall times in %s around its change after %s agree with Temporal', (name, date) => {
  const zone = zoneNamed(name)
  expect(zone(Date.parse(date) - DAY)).not.toBe(zone(Date.parse(date) + 3 * DAY))
  for (let wall = Date.parse(date); wall < Date.parse(date) + 3 * DAY; wall += 30 * MINUTE) {
    const plain = Temporal.PlainDateTime.from(new Date(wall).toISOString().slice(0, 19))
    expect(toInstant(wall, zone)).toBe(plain.toZonedDateTime(name).epochMilliseconds)
  }
})
