import { expect, test } from 'vitest'
import { entryOf } from './calendar-entry.ts'
import { googleLink, outlookLink } from './calendar-links.ts'

const MEETING = {
  id: 'm',
  title: 'Q&A + #1',
  start: Date.parse('2027-03-23T13:00Z'),
  end: Date.parse('2027-03-23T14:00Z'),
}
const details = {
  ...MEETING,
  location: 'Room 2',
  url: 'https://meet.example/a?b=c',
  notes: '<b>Bring</b>\npens',
}
const entry = (repeat?) => entryOf('plan', { title: 'Deal', meetings: [details], repeat }, MEETING)
const fields = (link) => Object.fromEntries(new URL(link).searchParams)
const BODY =
  /^Deal<br><br>https:\/\/meet\.example\/a\?b=c<br><br>&#60;b&#62;Bring&#60;\/b&#62;<br>pens<br><br>Tacit-[0-9a-f]{32}$/

test('the UID is that of release 1.0', async () => {
  const { createHash } = await import('node:crypto')
  const hash = createHash('sha256').update('["tacit meeting","plan","m"]').digest('hex')
  expect(entry().uid).toBe(`${hash.slice(0, 32)}@tacit`)
})

test('one meeting goes to both pages in UTC, and its text stays text', () => {
  expect(fields(googleLink(entry()))).toEqual({
    action: 'TEMPLATE',
    text: 'Q&A + #1',
    dates: '20270323T130000Z/20270323T140000Z',
    location: 'Room 2',
    details: expect.stringMatching(BODY),
  })
  const link = outlookLink(entry(), 'work')
  expect(link).toMatch(/^https:\/\/outlook\.office\.com\/[^+]*$/)
  expect(fields(link)).toMatchObject({
    subject: 'Q&A + #1',
    startdt: '2027-03-23T13:00:00Z',
    enddt: '2027-03-23T14:00:00Z',
    body: expect.stringMatching(BODY),
  })
})

test('a series goes to Google by its own clocks, and to Outlook not at all', () => {
  const series = entry({ everyWeeks: 2, count: 6, zone: 'America/New_York' })
  expect(fields(googleLink(series))).toMatchObject({
    dates: '20270323T090000/20270323T100000',
    ctz: 'America/New_York',
    recur: 'RRULE:FREQ=WEEKLY;INTERVAL=2;COUNT=6',
  })
  expect(outlookLink(series, 'personal')).toBeUndefined()
})

test('a link is cut to what Windows passes on, and keeps its times and its mark', () => {
  const long = {
    ...entry(),
    title: '会'.repeat(200),
    description: '議'.repeat(2_000),
    location: '室'.repeat(200),
  }
  for (const link of [googleLink(long), outlookLink(long, 'work'), outlookLink(long, 'personal')]) {
    expect(link.length).toBeLessThanOrEqual(2_081)
    expect(decodeURIComponent(link)).toMatch(/会{100}.*2027-?03-?23T13.*Tacit-[0-9a-f]{32}/)
  }
})
