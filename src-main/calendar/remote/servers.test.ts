/** What Tacit relies on in a CalDAV server. The mock, on which the other tests run, is held to the real ones here. */
import { expect, test } from 'vitest'
import { busyOf, calendar, event } from '../testing/calendars.ts'
import { davMock } from '../testing/dav-mock.ts'
import { absence, REAL_SERVERS, realServer } from '../testing/servers.ts'
import { DavAccount } from './account.ts'
import { DavCalendar } from './caldav.ts'
import { Dav } from './dav.ts'
import { discover } from './discovery.ts'

const entry = (uid: string, day: number) =>
  calendar(
    'PRODID:-//Test//EN',
    event(
      `UID:${uid}`,
      'DTSTAMP:20270101T000000Z',
      'SUMMARY:Büro <&>',
      `DTSTART:202703${day}T090000Z`,
      'DURATION:PT1H',
    ),
  )
const busyOn = (...days: number[]) => days.map((day) => `03-${day} 09:00/10:00`)
const mock = () => davMock({ '/home/Work/': { entries: {} }, '/home/Home/': { entries: {} } })

test.for(['the mock', ...REAL_SERVERS])('%s behaves as a CalDAV server', async (program, { skip }) => {
  const isMock = program === 'the mock'
  skip(!isMock && absence(program) !== undefined, `${program} is not installed`)
  const { login } = isMock ? await mock() : await realServer(program)
  const dav = new Dav({}, login)

  const found = await discover(dav)
  expect(found).toMatchObject(['Home', 'Work'].map((name) => ({ name, writable: true, busy: true })))
  const [home, work] = found.map(({ url }) => url)
  expect(await dav.query(work)).toEqual([])

  const ask = (method: string, name: string, headers = {}, body?: string) =>
    dav.send(new URL(name, work), {
      method,
      headers: { 'content-type': 'text/calendar', ...headers },
      body,
      expected: [404, 412],
    })
  const status = async (...request: Parameters<typeof ask>) => (await ask(...request)).status
  const listed = async () =>
    (await dav.propfind(work, '1', 'd:getetag')).filter(({ href }) => href.endsWith('.ics'))
  const etagOf = ({ props }) => props.get('getetag').text

  // An entry is made once, and is the same in a list, a query, a report and by itself.
  expect(await status('PUT', 'a%20b.ics', { 'if-none-match': '*' }, entry('a', 22))).toBe(201)
  expect(await status('PUT', 'a%20b.ics', { 'if-none-match': '*' }, entry('a', 23))).toBe(412)
  const [first] = await listed()
  expect(first.url.href).toBe(new URL('a%20b.ics', work).href)
  expect((await dav.query(work)).map(etagOf)).toEqual([etagOf(first)])
  const [sent] = await dav.multiget(work, [first.href])
  expect(etagOf(sent)).toBe(etagOf(first))
  expect(sent.props.get('calendar-data').text).toContain('SUMMARY:Büro <&>')
  expect(busyOf((await ask('GET', 'a%20b.ics')).body)).toEqual(busyOn(22))

  // A change gives it another ETag, after which the old one changes and deletes nothing.
  const asListed = { 'if-match': etagOf(first) }
  expect(await status('PUT', 'a%20b.ics', asListed, entry('a', 23))).toBeLessThan(300)
  expect((await listed()).map(etagOf)).not.toContain(etagOf(first))
  expect(await status('PUT', 'a%20b.ics', asListed, entry('a', 24))).toBe(412)
  expect(await status('DELETE', 'a%20b.ics', asListed)).toBe(412)

  // What is not there is said to be missing.
  expect(await status('GET', 'none.ics')).toBe(404)
  expect(await status('DELETE', 'none.ics')).toBe(404)
  const missing = new URL('none.ics', work).pathname
  expect(await dav.multiget(work, [missing])).toMatchObject([{ href: missing, status: 404 }])
  await expect(new DavCalendar(dav, new URL('../none/', work)).read()).rejects.toMatchObject({ status: 404 })

  // Tacit's own entry is written, moved and removed, and the account follows.
  const account = new DavAccount({}, login)
  const own = new DavCalendar(dav, home)
  for (const day of [25, 26]) {
    await own.put('own', () => entry('own', day))
    expect(busyOf(await account.read())).toEqual(busyOn(23, day))
  }
  await own.remove('own')
  expect(busyOf(await account.read())).toEqual(busyOn(23))
})
