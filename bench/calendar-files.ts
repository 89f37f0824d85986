/** Seeded calendars for the benchmark. */
import { createHash } from 'node:crypto'
import { DAY, MINUTE } from '../shared/time/time.ts'

/** Four weeks across a clock change, near the end of the ten years. */
export const WINDOW = { from: Date.parse('2027-03-15T00:00Z'), to: Date.parse('2027-04-12T00:00Z') }
const FIRST_DAY = Date.parse('2017-07-01T00:00Z')

const ZONES = ['Europe/Berlin', 'America/New_York', 'Customized Time Zone', 'Tokyo Standard Time']
const RULES = [
  'FREQ=WEEKLY',
  'FREQ=WEEKLY;INTERVAL=2;BYDAY=TU,TH;WKST=SU',
  'FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR',
  'FREQ=DAILY',
  'FREQ=MONTHLY',
  'FREQ=MONTHLY;BYDAY=2WE',
  'FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1',
  'FREQ=YEARLY',
]
const CUSTOM_ZONE = `BEGIN:VTIMEZONE
TZID:Customized Time Zone
BEGIN:STANDARD
DTSTART:16010101T020000
TZOFFSETFROM:-0700
TZOFFSETTO:-0800
RRULE:FREQ=YEARLY;BYDAY=1SU;BYMONTH=11
END:STANDARD
BEGIN:DAYLIGHT
DTSTART:16010101T020000
TZOFFSETFROM:-0800
TZOFFSETTO:-0700
RRULE:FREQ=YEARLY;BYDAY=2SU;BYMONTH=3
END:DAYLIGHT
END:VTIMEZONE`

function stamp(wall: number): string {
  return new Date(wall).toISOString().slice(0, 19).replace(/[-:]/g, '')
}

function wrap(events: string[][]): string {
  const parts = events.map((lines) => ['BEGIN:VEVENT', ...lines, 'END:VEVENT'].join('\n'))
  return ['BEGIN:VCALENDAR', 'VERSION:2.0', CUSTOM_ZONE, ...parts, 'END:VCALENDAR\n']
    .join('\n')
    .replaceAll('\n', '\r\n')
}

/** Ten years of events. A tenth repeat: half of those for ever, all with an exception and one in four with a move. */
export function workCalendar(size: number): string {
  const events: string[][] = []
  for (let index = 0; index < size; index++) {
    const seed = createHash('sha256').update(`event ${index}`).digest()
    const draw = (slot: number, range: number): number => seed.readUInt32LE(4 * slot) % range
    const start = FIRST_DAY + draw(0, 3652) * DAY + (32 + draw(1, 40)) * 15 * MINUTE
    const zone = ZONES[draw(2, ZONES.length)]
    const at = (name: string, wall: number): string => `${name};TZID=${zone}:${stamp(wall)}`
    const times = (wall: number): string[] => [
      at('DTSTART', wall),
      at('DTEND', wall + (1 + draw(3, 4)) * 15 * MINUTE),
    ]
    const common = [
      `UID:${seed.toString('hex', 0, 13)}@example.org`,
      'DTSTAMP:20270301T080000Z',
      `SUMMARY:Meeting number ${index}`,
      'DESCRIPTION:An agenda that is long enough to be folded onto a second line\\, as\n  most are.',
      'ATTENDEE;PARTSTAT=ACCEPTED:mailto:me@example.org',
      `STATUS:${draw(4, 10) === 0 ? 'TENTATIVE' : 'CONFIRMED'}`,
    ]
    if (index % 10 > 0) {
      events.push([...times(start), ...common])
      continue
    }
    const end = ['', '', `;COUNT=${5 + draw(5, 500)}`, `;UNTIL=${stamp(start + draw(5, 1500) * DAY)}Z`][
      draw(6, 4)
    ]
    const rule = RULES[draw(7, RULES.length)]
    events.push([...times(start), `RRULE:${rule}${end}`, at('EXDATE', start + 14 * DAY), ...common])
    if (index % 40 === 0) events.push([...times(start + DAY), at('RECURRENCE-ID', start), ...common])
  }
  return wrap(events)
}

/** Rules that an iterator takes hours over, or never returns from. */
export function hardCalendar(size: number): string {
  const rules = [
    'FREQ=SECONDLY;INTERVAL=2',
    'FREQ=SECONDLY;INTERVAL=7;COUNT=900000000',
    'FREQ=SECONDLY;BYMONTH=2;BYMONTHDAY=30',
    'FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30;COUNT=5',
    'FREQ=MONTHLY;BYDAY=1TH;BYSETPOS=2;COUNT=5',
    'FREQ=YEARLY;BYWEEKNO=53;BYMONTH=6;COUNT=2',
  ]
  return wrap(
    Array.from({ length: size }, (_, index) => [
      `DTSTART;TZID=Europe/Berlin:${stamp(Date.parse('1601-01-01T00:00Z') + index * 1000)}`,
      'DURATION:PT1S',
      `RRULE:${rules[index % rules.length]}`,
    ]),
  )
}

export function endlessCalendar(): string {
  return wrap([['DTSTART;TZID=Europe/Berlin:19700101T000000', 'DURATION:PT1S', 'RRULE:FREQ=SECONDLY']])
}
