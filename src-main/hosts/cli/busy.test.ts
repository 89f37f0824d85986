import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { run, scratch } from '../../../test/tacit.ts'
import { calendar, event } from '../../calendar/testing/calendars.ts'
import { mockServer } from '../../calendar/testing/servers.ts'

const WINDOW = ['--from', '2027-03-22', '--to', '2027-03-29T00:00Z']
const WORK = calendar(
  event('DTSTART:20270323T130000Z', 'DURATION:PT1H', 'ATTENDEE;PARTSTAT=DECLINED:mailto:me@example.org'),
  event('DTSTART:20270324T090000', 'DURATION:PT1H', 'STATUS:TENTATIVE'),
  event('SUMMARY:Lunch', 'DTSTART:noon'),
)

function file(text: string) {
  const path = join(scratch(), 'work.ics')
  writeFileSync(path, text)
  return path
}

test('prints one event, with floating times in the zone of the machine', async () => {
  const { status, events } = await run(['busy', file(WORK), ...WINDOW, '--json'], {
    env: { TZ: 'Asia/Tokyo' },
  })
  expect(status).toBe(0)
  expect(events).toEqual([
    {
      event: 'busy',
      busy: [['2027-03-23T13:00:00Z', '2027-03-23T14:00:00Z']],
      tentative: [['2027-03-24T00:00:00Z', '2027-03-24T01:00:00Z']],
      warnings: [expect.stringContaining('"Lunch"')],
    },
  ])
})

test('prints lines for people, in the given zone and for the given address', async () => {
  const options = ['--zone', 'Europe/Berlin', '--email', 'me@example.org']
  const { stdout, stderr } = await run(['busy', file(WORK), ...WINDOW, ...options], {
    env: { TZ: 'Asia/Tokyo' },
  })
  expect(stdout.split('\n')).toEqual([
    'Mon 2027-03-22 00:00 to Mon 2027-03-29 02:00, Europe/Berlin:',
    '  Wed 2027-03-24 09:00 to Wed 2027-03-24 10:00  tentative',
    '',
  ])
  expect(stderr).toMatch(/^Warning: .*work\.ics: the event "Lunch" \(line \d+\) has no start/)
})

test('reads an address, and names only its host when it fails', async () => {
  const server = await mockServer((response) => response.end(WORK))
  const args = ['busy', `${server.url}/s3cret.ics`, ...WINDOW, '--json']
  expect((await run(args)).events).toMatchObject([
    { busy: [['2027-03-23T13:00:00Z', '2027-03-23T14:00:00Z']] },
  ])
  server.handler = (response) => response.writeHead(404).end()
  const { status, error, stdout, stderr } = await run(args)
  expect([status, error]).toEqual([2, expect.stringContaining(`${server.host} has no such calendar`)])
  expect(stdout + stderr).not.toContain('s3cret')
})

test.each([
  ['hello', WINDOW, /work\.ics: this is not a calendar/],
  [WORK, ['no-such.ics', ...WINDOW], /^no-such\.ics: there is no such file/],
  [WORK, [...WINDOW, '--zone', 'Berlin'], /^--zone "Berlin" must be a time zone/],
  [WORK, [...WINDOW, '--from', '2027-02-30'], /^--from "2027-02-30" is not a day/],
  [WORK, [...WINDOW, '--to', '2027-03-01'], /^--to must be later than --from/],
])('bad input %# ends with status 2 and its cause', async (text, args, cause) => {
  const { status, error, stderr } = await run(['busy', file(text), ...args, '--json'])
  expect({ status, stderr }).toEqual({ status: 2, stderr: '' })
  expect(error).toMatch(cause)
})
