/** Two whole engines on loopback, one of which keeps its calendar on a real CalDAV server. */
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { busyOf, calendar, event } from '../src-main/calendar/testing/calendars.ts'
import { absence, REAL_SERVERS, realServer } from '../src-main/calendar/testing/servers.ts'
import { startEngine } from '../src-main/engine/index.ts'
import { scratch } from './tacit.ts'

const eventually = <T>(check: () => T) => vi.waitFor(check, { timeout: 60_000, interval: 50 })

const planOf = (minutes: number) => ({
  version: 1 as const,
  title: 'Deal',
  participants: [{ id: 'a' }, { id: 'b' }],
  times: { zone: 'UTC', from: '2027-03-22', to: '2027-03-22', hours: ['09:00', '17:00'], step: 60 },
  meetings: [{ id: 'm', minutes, required: ['a', 'b'], location: 'Room 2' }],
})

const taken = (uid: string, hour: string) =>
  calendar(
    'PRODID:-//Test//EN',
    event(
      `UID:${uid}`,
      'DTSTAMP:20270101T000000Z',
      'SUMMARY:Dentist',
      `DTSTART:20270322T${hour}0000Z`,
      'DURATION:PT1H',
    ),
  )

async function peer() {
  const home = scratch()
  const listen = ['/ip4/127.0.0.1/tcp/0']
  const engine = await startEngine({ home, listen, mdns: false, now: Date.parse('2027-03-01T00:00Z') })
  onTestFinished(() => engine.close())
  const view = async () => (await engine.call('snapshot', {})).plans[0]
  const send = () =>
    eventually(async () => {
      const { id, terms } = await view()
      await engine.call('accept', { id, terms: terms! })
    })
  const agrees = (time: string, minutes: number) =>
    eventually(async () => {
      const start = Date.parse(`2027-03-22T${time}Z`)
      expect((await view()).result?.meetings).toMatchObject([{ start, end: start + minutes * 60_000 }])
    })
  const stored = () =>
    readdirSync(home, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.json'))
      .map((name) => readFileSync(join(home, name), 'utf8'))
      .join()
  return { call: engine.call, view, send, agrees, stored }
}

test.for(REAL_SERVERS)(
  '%s: a change after Send counts, and the entry follows the plan',
  async (program, { skip }) => {
    skip(absence(program) !== undefined, `${program} is not installed`)
    const [{ login, ask, objects }, a, b] = await Promise.all([realServer(program), peer(), peer()])
    const entries = async () => (await objects('work/')).filter((text) => text.includes('@tacit'))
    const holds = (...times: string[]) =>
      eventually(async () => expect((await entries()).flatMap((text) => busyOf(text))).toEqual(times))

    await ask('PUT', 'work/one.ics', taken('one', '10'))
    const [, work] = await b.call('findCalendars', login)
    await b.call('addAccount', { ...login, calendars: [work.key] })
    const { id, hosting } = await a.call('createPlan', {
      plan: planOf(60),
      as: 'a',
      announce: false,
      autoAdmit: true,
    })
    await b.call('join', { target: { invitation: hosting!.invitation }, as: 'b' })
    await b.send()

    // The earliest of equals wins, which as sent would be 09:00.
    await ask('PUT', 'work/one.ics', taken('one', '09'))
    await a.send()
    await b.agrees('10:00', 60)

    const [{ id: calendar }] = (await b.call('snapshot', {})).home.calendars
    await b.call('writeToCalendar', { id, calendar })
    await holds('03-22 10:00/11:00')
    expect(await entries()).toEqual([expect.stringContaining('LOCATION:Room 2')])

    const replan = async (minutes: number) => {
      const before = (await b.view()).terms
      await a.call('updatePlan', { id, plan: planOf(minutes) })
      await eventually(async () => expect((await b.view()).terms).not.toBe(before))
      await b.send()
      await a.send()
    }
    // Its own entry does not stand in the way of a longer meeting.
    await replan(120)
    await b.agrees('10:00', 120)
    await holds('03-22 10:00/12:00')

    await ask('PUT', 'work/two.ics', taken('two', '11'))
    await b.call('wake', {})
    await eventually(async () =>
      expect((await b.view()).warnings).toEqual([expect.stringContaining('something else')]),
    )
    await replan(180)
    await holds('03-22 12:00/15:00')

    expect(a.stored() + JSON.stringify(await b.call('snapshot', {}))).not.toMatch(/s3cret|Dentist/)
    expect([b.stored().includes('s3cret'), b.stored().includes('Dentist')]).toEqual([true, false])
    await a.call('leave', { id })
    await holds()
    expect(await objects('work/')).toHaveLength(2)
  },
)
