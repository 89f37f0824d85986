/** A whole engine whose calendars fail after Send, when nobody is looking at the sheet's warnings. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { calendar, event } from '../src-main/calendar/testing/calendars.ts'
import { davMock, on } from '../src-main/calendar/testing/dav-mock.ts'
import { startEngine } from '../src-main/engine/index.ts'
import { scratch } from './tacit.ts'

const eventually = <T>(check: () => T) => vi.waitFor(check, { timeout: 30_000, interval: 50 })
const taken = (hour: number) =>
  calendar(event(`UID:${hour}`, `DTSTART:20270322T${hour}0000Z`, 'DURATION:PT1H'))
const PLAN = {
  version: 1 as const,
  title: 'Deal',
  participants: [{ id: 'a' }, { id: 'b' }],
  times: { zone: 'UTC', from: '2027-03-22', to: '2027-03-22', hours: ['09:00', '17:00'], step: 60 },
  meetings: [{ id: 'm', minutes: 60, required: ['a', 'b'] }],
}

/** An organiser who has sent. `wakesTo` has the calendars looked at, and waits for the plan's warnings. */
async function sentWith(calendars: object) {
  const listen = ['/ip4/127.0.0.1/tcp/0']
  const engine = await startEngine({
    home: scratch(),
    listen,
    mdns: false,
    now: Date.parse('2027-03-01T00:00Z'),
  })
  onTestFinished(() => engine.close())
  const view = async () => (await engine.call('snapshot', {})).plans[0]
  const { id } = await engine.call('createPlan', { plan: PLAN, as: 'a', announce: false, autoAdmit: true })
  await engine.call('setPreferences', { id, preferences: { version: 1, zone: 'UTC', ...calendars } })
  await eventually(async () => engine.call('accept', { id, terms: (await view()).terms }))
  const wakesTo = async (...warnings: string[]) => {
    await engine.call('wake', {})
    await eventually(async () =>
      expect((await view()).warnings).toEqual(warnings.map((each) => expect.stringContaining(each))),
    )
  }
  return { wakesTo }
}

test('an entry that a server stops delivering after Send is a warning on the plan, until it comes', async () => {
  const entries = { a: taken(10), b: taken(11) }
  const mock = await davMock({ '/home/work/': { entries } })
  const { wakesTo } = await sentWith({ accounts: [mock.login] })
  entries.b = taken(12)
  mock.spoil = on(/^(REPORT|GET)/, () => 404)
  await wakesTo('does not deliver')
  mock.spoil = (_, text) => text
  await wakesTo()
})

test('a file that is cut short after Send is a warning on the plan, until it is whole', async () => {
  const path = join(scratch(), 'work.ics')
  writeFileSync(path, taken(10))
  const { wakesTo } = await sentWith({ calendars: [path] })
  writeFileSync(path, taken(10).split('BEGIN:VEVENT')[0])
  await wakesTo('work.ics is cut short')
  writeFileSync(path, taken(10))
  await wakesTo()
})
