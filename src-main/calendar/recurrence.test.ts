import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { DAY } from '../../shared/time/time.ts'
import { firstOfMonth, monthOf } from './dates.ts'
import { busyOf, calendar, event, read, readBoth } from './testing/calendars.ts'

const FULL = process.env.TACIT_FULL === '1'

/** The starts of a rule in UTC, as "2027-03-01" or, if not at 09:00, "2027-03-01 10:30". */
function starts(start: string, rule: string, from = '1990-01-01', to = '2045-01-01', ...more: string[]) {
  const text = calendar(event(`DTSTART:${start}T090000Z`, 'DURATION:PT1S', `RRULE:${rule}`, ...more))
  const { busy, warnings } = readBoth(Buffer.from(text), {
    from: Date.parse(from),
    to: Date.parse(to),
    zone: 'UTC',
  })
  expect(warnings.filter((text) => busy.length > 0 || !text.includes('has nothing after'))).toEqual([])
  return busy.map(([begin]) =>
    new Date(begin).toISOString().slice(0, 16).replace('T09:00', '').replace('T', ' '),
  )
}

test('month arithmetic agrees with Date from the year 0 to 9999', () => {
  for (let month = 0; month < 120_000; month++) {
    const first = new Date(0).setUTCFullYear(0, month, 1) / DAY
    if (firstOfMonth(month) !== first || monthOf(first) !== month || monthOf(first - 1) !== month - 1)
      expect.fail(`month ${month}`)
  }
  expect(firstOfMonth(1970 * 12)).toBe(0)
})

describe('rules', () => {
  test.each([
    ['20270131', 'FREQ=MONTHLY;COUNT=4', '2027-01-31, 2027-03-31, 2027-05-31, 2027-07-31'],
    ['20240229', 'FREQ=YEARLY;COUNT=3', '2024-02-29, 2028-02-29, 2032-02-29'],
    ['20270131', 'FREQ=MONTHLY;BYMONTHDAY=-1;COUNT=3', '2027-01-31, 2027-02-28, 2027-03-31'],
    [
      '20271230',
      'FREQ=MONTHLY;BYMONTHDAY=28,29,30;BYSETPOS=-1;COUNT=3',
      '2027-12-30, 2028-01-30, 2028-02-29',
    ],
    [
      '20270129',
      'FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1;COUNT=3',
      '2027-01-29, 2027-02-26, 2027-03-31',
    ],
    ['20270118', 'FREQ=MONTHLY;BYDAY=-2MO;COUNT=3', '2027-01-18, 2027-02-15, 2027-03-22'],
    ['20270129', 'FREQ=MONTHLY;BYDAY=5FR;COUNT=3', '2027-01-29, 2027-04-30, 2027-07-30'],
    ['20270301', 'FREQ=MONTHLY;BYDAY=1MO,FR;COUNT=3', '2027-03-01, 2027-03-05, 2027-03-12'],
    ['20270813', 'FREQ=MONTHLY;BYDAY=FR;BYMONTHDAY=13;COUNT=3', '2027-08-13, 2028-10-13, 2029-04-13'],
    ['20270115', 'FREQ=MONTHLY;INTERVAL=5;BYMONTH=1,6,9;COUNT=3', '2027-01-15, 2027-06-15, 2028-09-15'],
    ['20270517', 'FREQ=YEARLY;BYDAY=20MO;COUNT=2', '2027-05-17, 2028-05-15'],
    ['20270426', 'FREQ=YEARLY;BYMONTH=3,4;BYDAY=MO;BYSETPOS=-1;COUNT=2', '2027-04-26, 2028-04-24'],
    ['20270301', 'FREQ=YEARLY;BYYEARDAY=60,-1;COUNT=3', '2027-03-01, 2027-12-31, 2028-02-29'],
    ['20270104', 'FREQ=YEARLY;BYWEEKNO=1;BYDAY=MO;COUNT=4', '2027-01-04, 2028-01-03, 2029-01-01, 2029-12-31'],
    ['20210102', 'FREQ=YEARLY;BYWEEKNO=53;BYDAY=SA;COUNT=3', '2021-01-02, 2027-01-02, 2033-01-01'],
    ['20201226', 'FREQ=YEARLY;BYWEEKNO=52;BYDAY=SA;COUNT=3', '2020-12-26, 2022-01-01, 2022-12-31'],
    ['20270519', 'FREQ=YEARLY;BYWEEKNO=20;COUNT=2', '2027-05-19, 2028-05-17'],
    ['20270302', 'FREQ=WEEKLY;INTERVAL=2;BYDAY=TU,SU;COUNT=3', '2027-03-02, 2027-03-07, 2027-03-16'],
    ['20270302', 'FREQ=WEEKLY;INTERVAL=2;BYDAY=TU,SU;WKST=SU;COUNT=3', '2027-03-02, 2027-03-14, 2027-03-16'],
    ['20270301', 'FREQ=WEEKLY;BYDAY=MO,WE,FR;BYSETPOS=1,-1;COUNT=3', '2027-03-01, 2027-03-05, 2027-03-08'],
    ['20270131', 'FREQ=DAILY;BYMONTHDAY=-1;COUNT=2', '2027-01-31, 2027-02-28'],
    ['20270301', 'FREQ=DAILY;BYHOUR=17,7,9;BYSETPOS=2;COUNT=2', '2027-03-01, 2027-03-02'],
    [
      '20270301',
      'FREQ=HOURLY;INTERVAL=7;BYHOUR=9,16,6;COUNT=3',
      '2027-03-01, 2027-03-01 16:00, 2027-03-02 06:00',
    ],
    ['20270301', 'FREQ=MINUTELY;INTERVAL=1500;COUNT=2', '2027-03-01, 2027-03-02 10:00'],
    ['20270301', 'FREQ=DAILY;COUNT=1', '2027-03-01'],
    ['20270301', 'FREQ=DAILY;COUNT=5;UNTIL=20270302', '2027-03-01, 2027-03-02'],
    ['20270301', 'FREQ=DAILY;COUNT=-1;UNTIL=20270302', '2027-03-01, 2027-03-02'],
    ['20270301', 'FREQ=DAILY;UNTIL=20270101', '2027-03-01'],
    [
      '20270301',
      'freq=weekly; byday=MO, tu,;interval=0;BYMONTH=;X-END=soon;count=2;',
      '2027-03-01, 2027-03-02',
    ],
  ])('from %s, %s', (start, rule, expected) => {
    expect(starts(start, rule).join(', ')).toBe(expected)
  })

  test('a start that the rule would not give is the first occurrence, and counts', () => {
    expect(starts('20270301', 'FREQ=WEEKLY;BYDAY=TH;COUNT=3')).toEqual([
      '2027-03-01',
      '2027-03-04',
      '2027-03-11',
    ])
  })

  test('a deleted occurrence is counted too', () => {
    const found = starts('20270301', 'FREQ=DAILY;COUNT=3', undefined, undefined, 'EXDATE:20270302T090000Z')
    expect(found).toEqual(['2027-03-01', '2027-03-03'])
  })

  test('several rules add up, and EXRULE takes away', () => {
    const more = ['RRULE:FREQ=DAILY;INTERVAL=9;COUNT=2', 'EXRULE:FREQ=WEEKLY;BYDAY=SA,SU']
    const found = starts(
      '20270305',
      'FREQ=DAILY;COUNT=4',
      undefined,
      undefined,
      'RRULE:FREQ=WEEKLY;COUNT=2',
      ...more,
    )
    expect(found).toEqual(['2027-03-05', '2027-03-08', '2027-03-12'])
  })

  test.each([
    ['20270131', 'MONTHLY;SKIP=BACKWARD;COUNT=4', '2027-01-31, 2027-02-28, 2027-03-31, 2027-04-30'],
    ['20270131', 'MONTHLY;SKIP=FORWARD;COUNT=4', '2027-01-31, 2027-03-01, 2027-03-31, 2027-05-01'],
    ['20261231', 'MONTHLY;INTERVAL=2;SKIP=FORWARD;COUNT=3', '2026-12-31, 2027-03-01, 2027-05-01'],
    [
      '20270130',
      'MONTHLY;BYMONTHDAY=1,30;SKIP=FORWARD;COUNT=4',
      '2027-01-30, 2027-02-01, 2027-03-01, 2027-03-30',
    ],
    [
      '20270128',
      'MONTHLY;BYMONTHDAY=28,30;SKIP=BACKWARD;COUNT=4',
      '2027-01-28, 2027-01-30, 2027-02-28, 2027-03-28',
    ],
    ['20280229', 'YEARLY;SKIP=FORWARD;COUNT=2', '2028-02-29, 2029-03-01'],
  ])('from %s, %s moves the days that do not exist', (start, rule, expected) => {
    const text = `RSCALE=GREGORIAN;FREQ=${rule}`
    expect(starts(start, text).join(', ')).toBe(expected)
    for (const day of expected.split(', ')) expect(starts(start, text, day, `${day}T23:00Z`)).toEqual([day])
  })

  test('any window shows just its part of the whole series', () => {
    const some = (name: string, ...values: (string | number)[]) =>
      fc.option(
        fc.subarray(values, { minLength: 1 }).map((list) => `${name}=${list}`),
        { freq: 2 },
      )
    const rule = fc
      .tuple(
        fc.constantFrom('YEARLY', 'MONTHLY', 'WEEKLY', 'DAILY').map((name) => `FREQ=${name}`),
        fc.integer({ min: 1, max: 5 }).map((interval) => `INTERVAL=${interval}`),
        fc.option(fc.integer({ min: 1, max: 90 }).map((count) => `COUNT=${count}`)),
        some('BYDAY', 'MO', 'TH', 'SU', '-1FR'),
        some('BYMONTHDAY', 1, 29, 31, -1),
        some('BYMONTH', 1, 2, 3, 12),
        some('BYSETPOS', 1, 2, -1),
      )
      .map((parts) => parts.filter(Boolean).join(';'))
    const day = (offset: number) =>
      new Date(Date.parse('2027-01-01') + offset * DAY).toISOString().slice(0, 10)
    fc.assert(
      fc.property(
        rule,
        fc.nat(400),
        fc.nat(800),
        fc.integer({ min: 1, max: 60 }),
        (text, start, from, days) => {
          const first = day(start).replaceAll('-', '')
          const part = starts(first, text, day(0), day(900)).filter(
            (each) => each >= day(from) && each < day(from + days),
          )
          expect(starts(first, text, day(from), day(from + days))).toEqual(part)
        },
      ),
      { numRuns: FULL ? 5000 : 100 },
    )
  })
})

describe('UNTIL', () => {
  const last = (start: string, until: string, zone = 'UTC') =>
    busyOf(calendar(event(start, 'DURATION:PT1H', `RRULE:FREQ=DAILY;UNTIL=${until}`)), {
      zone,
      from: '2027-02-01',
    }).length

  test.each([
    ['20270304T040000Z', 3],
    ['20270304T035959Z', 2],
    ['20270303T200000', 3],
    ['20270303T195959', 2],
    ['20270303', 3],
  ])('%s on evenings in Los Angeles leaves %i', (until, count) => {
    expect(last('DTSTART;TZID=America/Los_Angeles:20270301T200000', until)).toBe(count)
  })

  test.each([
    '20270303',
    '20270303T000000Z',
    '20270303T235959Z',
    '20270302T230000Z',
    '20270303T080000Z',
    '20270304T075959Z',
  ])('%s ends whole days on 3 March, wherever the reader is', (until) => {
    for (const zone of ['America/Los_Angeles', 'UTC', 'Asia/Tokyo'])
      expect(last('DTSTART;VALUE=DATE:20270301', until, zone)).toBe(3)
  })

  test("midnight in Auckland's summer is the day before in UTC", () => {
    expect(last('DTSTART;VALUE=DATE:20270301', '20270302T110000Z', 'Pacific/Auckland')).toBe(3)
  })

  test('the second pass of a repeated hour is after all of the first', () => {
    const text = calendar(
      event(
        'DTSTART;TZID=Europe/Berlin:20271030T024500',
        'DURATION:PT5M',
        'RRULE:FREQ=DAILY;UNTIL=20271031T011500Z',
      ),
    )
    expect(busyOf(text, { to: '2028-01-01' })).toEqual(['10-30 00:45/00:50', '10-31 00:45/00:50'])
  })
})

describe('rules that would take for ever', () => {
  const hard = (rule: string, start = '00010101T000000', length = 'PT1S') =>
    event(`DTSTART;TZID=Europe/Berlin:${start}`, `DURATION:${length}`, `RRULE:${rule}`)

  test('an endless rule by the second is followed exactly, through a repeated hour too', () => {
    expect(busyOf(calendar(hard('FREQ=SECONDLY')), { from: '2027-01-01', to: '2027-12-31' })).toEqual([
      '01-01 00:00/12-31 00:00',
    ])
    expect(busyOf(calendar(hard('FREQ=SECONDLY;BYDAY=MO;BYHOUR=9,14')), { to: '2027-03-08' })).toEqual([
      '03-01 08:00/09:00',
      '03-01 13:00/14:00',
    ])
  })

  test('a count of a thousand million seconds ends on the second', () => {
    const text = calendar(
      event('DTSTART:19950701T000000Z', 'DURATION:PT1S', 'RRULE:FREQ=SECONDLY;COUNT=1000000000'),
    )
    const query = { from: Date.parse('2027-03-01'), to: Date.parse('2027-04-01'), zone: 'UTC' }
    expect(readBoth(Buffer.from(text), query).busy).toEqual([[query.from, Date.parse('1995-07-01') + 1e12]])
  })

  test.each([
    'FREQ=SECONDLY;BYMONTH=2;BYMONTHDAY=30',
    'FREQ=SECONDLY;INTERVAL=2;BYSECOND=1',
    'FREQ=MINUTELY;BYSETPOS=2',
    'FREQ=DAILY;BYMONTH=4;BYMONTHDAY=31;COUNT=2',
    'FREQ=DAILY;INTERVAL=7;BYDAY=TU',
    'FREQ=MONTHLY;BYDAY=1TH;BYSETPOS=2',
    'FREQ=YEARLY;BYMONTH=5;BYMONTHDAY=3;BYSETPOS=3',
    'FREQ=WEEKLY;INTERVAL=99999999999999999999',
    'FREQ=SECONDLY;INTERVAL=99999999999999999999',
  ])('%s never gives a date', (rule) => {
    expect(busyOf(calendar(hard(rule)))).toEqual([])
  })

  test('thousands of short rules by the second are exact', () => {
    const short = hard('FREQ=SECONDLY;COUNT=120', '20270302T100000')
    expect(busyOf(calendar(...Array(2000).fill(short)))).toEqual(['03-02 09:00/09:02'])
  })

  test('a million separate seconds become one stretch and a warning', () => {
    const { busy, warnings } = read(calendar(hard('FREQ=SECONDLY;INTERVAL=2', '20270310T120000')))
    expect(busy).toEqual(['03-10 11:00/05-01 00:00'])
    expect(warnings).toEqual([expect.stringMatching(/the event of 2027-03-10 \(line 3\) repeats too often/)])
  })

  test('an occurrence that lasts a million years covers the window', () => {
    expect(read(calendar(hard('FREQ=YEARLY', '20200101T000000', 'P52000000W'))).busy).toEqual([
      '03-01 00:00/05-01 00:00',
    ])
  })

  test('thousands of them are named, and an ordinary rule after them is still exact', () => {
    const costly = Array.from({ length: 2000 }, () => hard('FREQ=MONTHLY;BYDAY=1TH;BYSETPOS=2;COUNT=9'))
    const ordinary = hard('FREQ=WEEKLY;COUNT=62', '20260105T100000', 'PT1H')
    const { busy, warnings } = read(calendar(...costly, ordinary), { alsoCopy: false })
    expect(busy).toEqual(['03-01 09:00/10:00', '03-08 09:00/10:00'])
    expect(warnings[0]).toMatch(/too many times to count/)
    expect(warnings).toHaveLength(101)
  })
})
