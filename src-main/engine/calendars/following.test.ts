import { renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test, vi } from 'vitest'
import { answersOf } from '../../../shared/answers/answers.ts'
import { scratch } from '../../../test/tacit.ts'
import { calendar, event, shown } from '../../calendar/testing/calendars.ts'
import { mockServer } from '../../calendar/testing/servers.ts'
import { agreedAt, home, planFacts } from './testing/home.ts'

const hour = (time: string, ...more: string[]) =>
  calendar(event(`DTSTART:2027${time}00Z`, 'DURATION:PT1H', ...more))
const calendarPace = { web: 20, file: 20, settle: 5 }
const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 30_000, interval: 10 })

function fileWith(text: string) {
  const path = join(scratch(), 'work.ics')
  writeFileSync(path, text)
  return path
}

test('a file that is replaced or removed while a plan is pending is noticed', async () => {
  const path = fileWith(hour('0323T0900'))
  const facts = { ...planFacts('p', { preferences: { calendars: [path] } }), pending: true }
  const { calendars, read, changed } = home([facts], { calendarPace: { ...calendarPace, web: 1e9 } })
  await read()
  calendars.plansChanged()
  await sleep(50)
  expect(changed).not.toHaveBeenCalled()

  writeFileSync(`${path}.new`, hour('0324T0900'))
  renameSync(`${path}.new`, path)
  await eventually(() => expect(changed).toHaveBeenCalledTimes(1))
  expect((await read()).busy).toEqual(['03-24 09:00/10:00'])
  rmSync(path)
  await eventually(() => expect(changed).toHaveBeenCalledTimes(2))
  expect((await read()).missing).toEqual([expect.stringContaining('there is no such file')])
})

test('an address is followed only while it matters, and only a change of its times is news', async () => {
  let time = '0323T0900'
  // Google stamps each event with the moment of the request.
  const server = await mockServer((response) => response.end(hour(time, `DTSTAMP:${server.requests.length}`)))
  const facts = planFacts('p', { preferences: { calendars: [server.url] } })
  const { calendars, read, changed, clock, settings } = home([facts], { calendarPace })
  const isFollowed = async () => {
    calendars.plansChanged()
    await calendars.refresh()
    await sleep(100)
    const before = server.requests.length
    await calendars.refresh()
    return server.requests.length > before
  }
  await read()
  expect(await isFollowed()).toBe(false)

  facts.pending = true
  calendars.plansChanged()
  await eventually(() => expect(server.requests.length).toBeGreaterThan(4))
  expect(changed).not.toHaveBeenCalled()
  time = '0324T0900'
  await eventually(() => expect(changed).toHaveBeenCalledTimes(1))

  settings.update({ profile: { name: 'Pat', followCalendars: false } })
  expect(await isFollowed()).toBe(false)
  Object.assign(facts, { pending: false, agreed: agreedAt('03-25T09:00') })
  calendars.plansChanged()
  time = '0325T0930'
  await eventually(() => expect(changed).toHaveBeenCalledTimes(2))
  const { start, end } = facts.agreed!.meetings[0]
  expect((await calendars.read('p')).clashes).toEqual([{ meeting: 'm', start, end }])
  clock.now = end
  expect(await isFollowed()).toBe(false)
})

test('what changed while Tacit was closed is looked into at the start', async () => {
  const facts = {
    ...planFacts('p', { preferences: { calendars: [fileWith(hour('0323T0900'))] } }),
    pending: true,
  }
  const { calendars, changed } = home([facts], { calendarPace })
  calendars.plansChanged()
  await eventually(() => expect(changed).toHaveBeenCalledTimes(1))
})

test('a server that fails every other time does not set off reads without end', async () => {
  const server = await mockServer((response) =>
    server.requests.length % 2 ? response.end(hour('0323T0900')) : response.writeHead(503).end(),
  )
  const facts = { ...planFacts('p', { preferences: { calendars: [server.url] } }), pending: true }
  const { calendars, read, changed, call } = home([facts])
  const how = { asLastFetched: true }
  changed.mockImplementation(() =>
    Promise.all([calendars.read('p', how), call('availability', { id: 'p', ...how })]),
  )
  await read()
  calendars.plansChanged()
  await calendars.refresh()
  await sleep(300)
  expect([changed.mock.calls.length, server.requests.length]).toEqual([1, 2])
})

test('a saved meeting blocks neither its own lengthening nor its own time, and does block another plan', async () => {
  const facts = { ...planFacts('p'), agreed: agreedAt('03-23T09:00') }
  const { call, calendars, read } = home([facts, planFacts('q')])
  const { text } = await call('exportCalendar', { id: 'p' })
  await call('addCalendar', { name: 'File', path: fileWith(text) })
  await call('addCalendar', { name: 'Copy', base64: btoa(text) })
  const longer = { id: 'm', minutes: 120, required: ['a'], starts: ['2027-03-23T09:00Z'] }
  facts.plan = planFacts('p', { plan: { meetings: [longer] } }).plan!
  const availability = await calendars.read('p')
  expect([answersOf(facts.plan, 'a', facts.preferences, availability).starts, availability.clashes]).toEqual([
    [[0]],
    [],
  ])
  delete facts.agreed
  expect((await read('q')).busy).toEqual(['03-23 09:00/10:00'])
})

test('every occurrence of another plan’s series is taken, and a buffer reaches in from outside the dates', async () => {
  const times = { zone: 'America/New_York', from: '2027-03-08', to: '2027-03-12', hours: ['09:00', '17:00'] }
  const series = {
    ...planFacts('q', { plan: { times, repeat: { everyWeeks: 1, count: 3 } } }),
    agreed: agreedAt('03-09T14:00'),
  }
  const facts = planFacts('p', { preferences: { buffer: 30, calendars: [fileWith(hour('0322T0645'))] } })
  const { call } = home([facts, series])
  const availability = await call('availability', { id: 'p' })
  expect(shown(availability.agreed)).toEqual(['03-23 13:00/14:00'])
  expect(availability.blocks).toMatchObject([{ title: 'Signing' }])
  expect(answersOf(facts.plan!, 'a', facts.preferences, availability).starts[0].slice(0, 2)).toEqual([
    'never',
    0,
  ])
})
