/** Months of one person's plans, made by a build's own programs. */
import { randomInt } from 'node:crypto'
import { join } from 'node:path'
import type { Payload } from '../../shared/api/api.ts'
import type { PlanView } from '../../shared/api/views.ts'
import { DAY } from '../../shared/time/time.ts'
import { PlanWatch } from '../../src-main/hosts/cli/watch.ts'
import { startApp, withRelay, type App } from './programs.ts'

/** A Monday. */
const FIRST_DAY = Date.parse('2027-01-04T08:00Z')
/** Plans are made in bursts, three weeks apart. Each is for the two weeks after the week of its making. */
const BURST = 11
const BURST_MS = 21 * DAY
const PEOPLE = ['owner', 'buyer', 'counsel']

export interface History {
  /** Where the relay listened. */
  listen: string
  /** Two days after the last plan was made. */
  now: number
}

const dateOf = (instant: number): string => new Date(instant).toISOString().slice(0, 10)
export const titleOf = (index: number): string => `Plan ${index + 1}`

/** Most have one meeting of two or three people. One in a burst has three meetings, and one is a weekly series. */
function planOf(index: number, now: number): Payload<'createPlan'>['plan'] {
  const people = PEOPLE.slice(0, index % BURST < 5 ? 2 : 3)
  const meetings = index % BURST === 7 ? [people, people.slice(0, 2), ['owner', 'counsel']] : [people]
  const isSeries = index % BURST === 3
  return {
    version: 1,
    title: titleOf(index),
    participants: people.map((id) => ({ id, organization: id, email: `${id}@example.org` })),
    times: {
      zone: 'Europe/Berlin',
      from: dateOf(now + 7 * DAY),
      to: dateOf(now + (isSeries ? 11 : 18) * DAY),
      hours: ['09:00', '17:00'],
    },
    meetings: meetings.map((required, number) => ({ id: `m${number}`, minutes: 60, required })),
    ...(meetings.length > 1 && { search: 'fixed' }),
    ...(isSeries && { repeat: { everyWeeks: 1, count: 3 } }),
  }
}

async function until({ api }: App, view: PlanView, holds: (view: PlanView) => unknown): Promise<PlanView> {
  const watch = await PlanWatch.of(api, view)
  return watch.until(holds).finally(() => watch.close())
}

/** The owner organises two plans in three. In each burst one is cancelled, and one lacks an answer until it expires. */
async function live(index: number, now: number, apps: App[]): Promise<void> {
  const plan = planOf(index, now)
  const parties = plan.participants.map((_, party) => party)
  const organiser = index % 3 === 2 ? 1 : 0
  const created = await apps[organiser].api.call('createPlan', {
    plan,
    as: PEOPLE[organiser],
    announce: false,
    autoAdmit: true,
    trustees: [],
  })
  const { id, hosting } = created
  const target = { invitation: hosting?.invitation ?? '' }
  for (const party of parties)
    if (party !== organiser) await apps[party].api.call('join', { target, as: PEOPLE[party] })
  const isAnswered = index % BURST !== 9
  for (const party of isAnswered ? parties : parties.slice(0, -1)) {
    const { api } = apps[party]
    const preferences = {
      version: 1,
      zone: 'Europe/Berlin',
      hours: { from: `${10 + party}:00`, to: '17:00' },
    } as const
    await api.call('setPreferences', { id, preferences })
    await api.call('sync', { id })
    const { terms = '' } = await until(apps[party], created, (view) => view.me === PEOPLE[party])
    await api.call('accept', { id, terms })
    await api.call('sync', { id })
  }
  if (isAnswered) for (const party of parties) await until(apps[party], created, ({ result }) => result)
  if (index % BURST === 6) await apps[organiser].api.call('leave', { id })
  for (const party of [organiser, 0]) await apps[party].api.call('sync', { id })
}

/** Leaves the folders `home` and `relay` in `folder`. */
export async function makeHistory(dist: string, folder: string, plans: number): Promise<History> {
  // Below the ports that the system gives out, so that it is still free at the next start.
  const listen = `/ip4/127.0.0.1/tcp/${randomInt(20_000, 30_000)}/ws`
  let now = FIRST_DAY - BURST_MS
  for (let first = 0; first < plans; first += BURST) {
    now += BURST_MS
    await withRelay(dist, { home: join(folder, 'relay'), listen, now }, async (address) => {
      const homes = [join(folder, 'home'), undefined, undefined]
      const apps = await Promise.all(homes.map((home) => startApp(dist, { home, now })))
      for (const [party, { api }] of apps.entries())
        await api.call('setProfile', { name: PEOPLE[party], relay: { address } })
      for (let index = first; index < Math.min(plans, first + BURST); index++) await live(index, now, apps)
      await Promise.all(apps.map((app) => app.close()))
    })
    process.stderr.write(`Made ${Math.min(plans, first + BURST)} of ${plans} plans\r`)
  }
  return { listen, now: now + 2 * DAY }
}
