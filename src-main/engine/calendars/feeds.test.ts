import { Agent } from 'node:http'
import { gzipSync } from 'node:zlib'
import { describe, expect, test, vi } from 'vitest'
import { LIMITS } from '../../../shared/limits.ts'
import { MINUTE } from '../../../shared/time/time.ts'
import { calendar, event } from '../../calendar/testing/calendars.ts'
import { mockServer } from '../../calendar/testing/servers.ts'
import { sameService } from '../../calendar/remote/service.ts'
import { home, planFacts } from './testing/home.ts'

const feed = (day = '23') =>
  calendar(
    event('UID:a', 'SUMMARY:Dentist', 'LOCATION:Clinic', `DTSTART:202703${day}T090000Z`, 'DURATION:PT1H'),
  )
const BUSY = ['03-23 09:00/10:00']

async function subscribed(more = {}) {
  const server = await mockServer((response) => response.end(feed()))
  const own = home([planFacts('p')], more)
  await own.call('addCalendar', {
    name: 'Work',
    address: `webcal://pat:s3cret%201@${server.host}/s3cret-2/basic.ics?k=s3cret-3`,
  })
  return { server, ...own }
}

test('an address is read afresh, with its password and its ETag', async () => {
  const { server, read, calendars, clock } = await subscribed()
  let day = '24'
  server.handler = (response, { headers }) => {
    if (headers['if-none-match'] === `"${day}"`) return response.writeHead(304).end()
    return response.writeHead(200, { etag: `"${day}"`, 'content-encoding': 'gzip' }).end(gzipSync(feed(day)))
  }
  expect(await read()).toEqual({ busy: ['03-24 09:00/10:00'], missing: [], warnings: [] })
  clock.now += MINUTE
  expect((await read()).busy).toEqual(['03-24 09:00/10:00'])
  day = '25'
  expect((await read()).busy).toEqual(['03-25 09:00/10:00'])
  expect(server.requests.map(({ headers }) => headers['if-none-match'])).toEqual([
    undefined,
    undefined,
    '"24"',
    '"24"',
  ])
  expect(server.requests[0]).toMatchObject({
    url: '/s3cret-2/basic.ics?k=s3cret-3',
    headers: { authorization: `Basic ${btoa('pat:s3cret 1')}` },
  })
  expect(calendars.list()).toEqual([
    { id: expect.any(String), name: 'Work', kind: 'address', host: server.host, readAt: clock.now },
  ])
})

test('titles are shown to their owner, and neither stored nor given to the engine', async () => {
  const { call, calendars, stored, store } = await subscribed()
  expect((await call('availability', { id: 'p' })).blocks).toMatchObject([
    { title: 'Dentist', status: 'busy' },
  ])
  expect(stored() + JSON.stringify(await calendars.read('p'))).not.toMatch(/Dentist|Clinic/)
  await call('removeCalendar', { calendar: calendars.list()[0].id })
  expect([store.names(), stored().includes('s3cret')]).toEqual([['settings'], false])
})

const HUGE = gzipSync(Buffer.alloc(LIMITS.calendarBytes + 1), { level: 1 })
const FAILURES = Object.entries({
  'a login page': [
    (response) => response.end('\n<!DOCTYPE html><title>Sign in</title>'),
    'perhaps a login page',
  ],
  'a 401': [(response) => response.writeHead(401).end(feed('24')), 'password, or wants one (401)'],
  'a 404': [(response) => response.writeHead(404).end(), 'no such calendar (404)'],
  'a 429': [(response) => response.writeHead(429).end(), 'too many requests (429)'],
  'a 500': [(response) => response.writeHead(500).end(), 'a fault of its own (500)'],
  'a 304 that was not asked for': [(response) => response.writeHead(304).end(), '(304)'],
  'an empty answer': [(response) => response.end(), 'not a calendar'],
  'JSON that quotes a calendar': [
    (response) => response.end(JSON.stringify({ error: feed() })),
    'not a calendar',
  ],
  'half a calendar': [(response) => response.end(feed('24').slice(0, 50)), 'cut short'],
  'a broken connection': [
    (response) =>
      response.writeHead(200, { 'content-length': 999 }).write(feed('24'), () => response.destroy()),
    'broke off',
  ],
  'too much, once unzipped': [
    (response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(HUGE),
    'limit of 50 MB',
  ],
  'a crafted calendar': [
    (response) => response.end(calendar('BEGIN:VEVENT\n'.repeat(2000))),
    'limit of 1,000',
  ],
  'a redirect to itself': [
    (response, { url }) => response.writeHead(302, { location: url }).end(),
    'more than 5 times',
  ],
  'a redirect to a file': [
    (response) => response.writeHead(302, { location: 'file:///s3cret' }).end(),
    'another host',
  ],
})

describe.each(FAILURES)('%s', (_, [handler, cause]) => {
  test('gives the cause and the age of the last good copy, and never reads as free', async () => {
    const { server, read, clock, calendars, call } = await subscribed()
    server.handler = handler
    clock.now += 180 * MINUTE
    const recent = await read()
    expect(recent).toEqual({ busy: BUSY, missing: [], warnings: [expect.stringContaining(cause)] })
    expect(recent.warnings[0]).toMatch(
      /^The calendar "Work" cannot be read: .* Its last good copy is 3 hours old/,
    )
    expect(calendars.list()[0].problem).toBe(recent.warnings[0])

    const refused = await call('addCalendar', { address: `${server.url}/s3cret-4` }).catch((error) => error)
    expect(refused).toMatchObject({ name: 'InputError', message: expect.stringContaining(cause) })
    expect(calendars.list()).toHaveLength(1)
    expect(JSON.stringify([recent, calendars.list(), refused.message])).not.toContain('s3cret')
  })
})

test('with no network, the copy outlasts a restart, and after a day no answer is made from it', async () => {
  const { server, store } = await subscribed()
  await server.stop()
  const { read, clock } = home([planFacts('p')], { store })
  clock.now += 5 * MINUTE
  expect(await read()).toEqual({
    busy: BUSY,
    missing: [],
    warnings: [expect.stringMatching(/refused the connection.* 5 minutes old/)],
  })
  clock.now += 3 * 1440 * MINUTE
  expect(await read()).toEqual({
    busy: BUSY,
    missing: [expect.stringContaining('3 days old, too old')],
    warnings: [],
  })
})

test('a read does not settle for a fetch that began before it, and those that wait share the next', async () => {
  const { server, read } = await subscribed()
  const held = Promise.withResolvers()
  server.handler = held.resolve
  const early = read()
  const response = await held.promise
  server.handler = (response) => response.end(feed('24'))
  const late = [read(), read()]
  response.end(feed())
  const all = await Promise.all([early, ...late])
  expect(all.map(({ busy }) => busy[0].slice(0, 5))).toEqual(['03-23', '03-24', '03-24'])
  expect(server.requests).toHaveLength(3)
})

test('a newer copy is stored soon after it is read', async () => {
  const { server, read, stored } = await subscribed()
  server.handler = (response) => response.end(feed('24'))
  await read()
  await vi.waitFor(() => expect(stored()).toContain('DTSTART:20270324'), { timeout: 30_000 })
})

test('a server that never finishes is given up on', async () => {
  const server = await mockServer((response) => response.write('BEGIN:VCALENDAR\r\n'))
  const { read } = home([planFacts('p', { preferences: { calendars: [server.url] } })], {
    patience: 200,
  })
  expect((await read()).missing).toEqual([
    expect.stringMatching(/within 0.2 seconds. There is no earlier copy/),
  ])
})

test('a server that asks for a pause gets it', async () => {
  const { server, read, clock } = await subscribed()
  server.handler = (response) => response.writeHead(429, { 'retry-after': '120' }).end()
  await read()
  server.handler = (response) => response.end(feed('24'))
  clock.now += MINUTE
  expect([(await read()).warnings.length, server.requests.length]).toEqual([1, 2])
  clock.now += MINUTE
  expect(await read()).toEqual({ busy: ['03-24 09:00/10:00'], missing: [], warnings: [] })
})

test('a redirect is followed on its own host, and nothing goes to another', async () => {
  const { server, read } = await subscribed()
  const other = await mockServer((response) => response.end(feed('25')))
  server.handler = (response, { url, headers }) =>
    url === '/moved' && headers.authorization
      ? response.end(feed('24'))
      : response.writeHead(301, { location: '/moved' }).end()
  expect((await read()).busy).toEqual(['03-24 09:00/10:00'])
  server.handler = (response, { url }) => response.writeHead(302, { location: other.url + url }).end()
  expect((await read()).warnings).toEqual([expect.stringContaining(`points to another host, ${other.host},`)])
  expect(other.requests).toEqual([])
})

test.each([
  ['https://caldav.icloud.com/', 'https://p42-caldav.icloud.com:443/1/', true],
  ['https://caldav.icloud.com/', 'http://p42-caldav.icloud.com/', false],
  ['https://caldav.icloud.com/', 'https://caldav.icloud.com.example.org/', false],
  ['https://caldav.icloud.com/', 'https://calendar.google.com/', false],
  ['https://a.example.org/', 'https://b.example.org/', false],
  ['https://example.org/', 'http://example.org/', false],
])('%s and %s are one service: %s', (given, next, same) => {
  expect(sameService(new URL(given), new URL(next))).toBe(same)
})

test('no address inside a calendar is fetched, and each request takes the agent that it is given', async () => {
  const other = await mockServer((response) => response.end())
  const agent = new Agent()
  const connections = vi.spyOn(agent, 'createConnection')
  const { server, read } = await subscribed({ agentFor: () => agent })
  const links = ['SOURCE', 'URL', 'ATTACH', 'TZURL'].map((name) => `${name}:${other.url}/`)
  server.handler = (response) =>
    response.end(calendar(...links, event(...links, 'DTSTART:20270324T090000Z', 'DURATION:PT1H')))
  expect((await read()).busy).toEqual(['03-24 09:00/10:00'])
  expect([other.requests.length, connections.mock.calls.length]).toEqual([0, 2])
})

test('the copy of an address in a plan’s preferences goes when the plan does', async () => {
  const server = await mockServer((response) => response.end(feed()))
  const plans = [planFacts('p', { preferences: { calendars: [`${server.url}/s3cret.ics`] } })]
  const { read, calendars, store, stored } = home(plans)
  calendars.plansChanged()
  expect((await read()).busy).toEqual(BUSY)
  calendars.close()
  const next = home(plans, { store }).calendars
  next.plansChanged()
  expect([store.names(), stored().includes('s3cret')]).toEqual([
    [expect.stringMatching(/^calendar-[0-9a-f]{32}$/)],
    false,
  ])
  plans.pop()
  next.plansChanged()
  expect(store.names()).toEqual([])
})
