/** A calendar with something of everything. Each piece of free text has the word "secret" in it. */
import { block, calendar, event } from './calendars.ts'

const ZONE = 'Zürich\\, Büro'
const local = (name: string, time: string) => `${name};X-NOTE=secret;TZID="Zürich, Büro":2027${time}00`

export const SAMPLE = calendar(
  'PRODID:-//secret//EN',
  'X-WR-CALNAME:secret',
  block(
    'VTIMEZONE',
    `TZID:${ZONE}`,
    'COMMENT:secret',
    block(
      'STANDARD',
      'TZNAME:secret',
      'DTSTART:16011028T030000',
      'RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10',
      'TZOFFSETFROM:+0200',
      'TZOFFSETTO:+0100',
    ),
    block(
      'DAYLIGHT',
      'DTSTART:16010325T020000',
      'RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3',
      'TZOFFSETFROM:+0100',
      'TZOFFSETTO:+0200',
    ),
  ),
  event(
    'UID:secret-1',
    'SUMMARY;LANGUAGE=secret:Café secret',
    'DESCRIPTION:a secret\\nthat runs\r\n  on to a second secret line',
    'LOCATION:secret',
    local('DTSTART', '0315T1000'),
    local('DTEND', '0315T1100'),
    'RRULE:FREQ=WEEKLY;X-NOTE=secret;UNTIL=20270405T080000Z;BYDAY=MO',
    local('EXDATE', '0322T1000'),
    'RDATE;VALUE=PERIOD:20270302T120000Z/PT2H',
    'STATUS:secret',
    block('VALARM', 'TRIGGER:-PT5M', 'DESCRIPTION:secret'),
  ),
  event(
    'UID:secret-1',
    'SEQUENCE:1',
    local('RECURRENCE-ID', '0329T1000'),
    local('DTSTART', '0330T1500'),
    'DURATION:PT30M',
    'STATUS:TENTATIVE',
  ),
  event(
    'UID:secret-2',
    'DTSTART;VALUE=DATE:20270410',
    'ORGANIZER;CN=secret:mailto:secret@example.com',
    'ATTENDEE;CN=secret;PARTSTAT=DECLINED:mailto:secret@example.org',
  ),
  block('VFREEBUSY', 'URL:https://example.org/secret', 'FREEBUSY;FBTYPE=secret:20270420T090000Z/PT1H'),
  block('VTODO', 'SUMMARY:secret', 'DTSTART:20270421'),
)

export const SAMPLE_TIMES = {
  busy: [
    '03-02 12:00/14:00',
    '03-15 09:00/10:00',
    '04-05 08:00/09:00',
    '04-10 00:00/04-11 00:00',
    '04-20 09:00/10:00',
  ],
  tentative: ['03-30 13:00/13:30'],
  warnings: [],
}
