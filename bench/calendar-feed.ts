/** A calendar at an address on loopback, read by the engine's calendars in a fresh process. */
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { gzipSync } from 'node:zlib'
import { preferencesSchema } from '../shared/answers/preferences.ts'
import { MINUTE } from '../shared/time/time.ts'
import { Calendars, type PlanFacts } from '../src-main/engine/calendars/index.ts'
import { PACE } from '../src-main/engine/calendars/watch.ts'
import { LiveCalendars } from '../src-main/engine/calendars/live.ts'
import { Settings } from '../src-main/engine/settings.ts'
import { memoryStore } from '../src-main/store/store.ts'
import { WINDOW } from './calendar-files.ts'

interface FeedMeasure {
  ms: number
  cpuMs: number
  /** The longest that the engine was deaf to peers and to the window, which draws in a process of its own. */
  stallMs: number
  /** A further look that finds the same ETag. */
  unchangedCpuMs: number
  /** Of a core, if every look brings new bytes, as from a server that stamps each answer. */
  followingPercent: number
  stretches: number
}

function planOver(address: string): PlanFacts {
  const meeting = { id: 'm', title: 'M', minutes: 60, required: ['a'], optional: [] }
  const meetings = [{ ...meeting, starts: [WINDOW.from, WINDOW.to - 60 * MINUTE] }]
  const preferences = { version: 1, zone: 'Europe/London', email: 'me@example.org', calendars: [address] }
  return {
    id: 'p',
    plan: { title: 'T', protocol: 'sealed', participants: [], meetings, rules: [] },
    me: 'a',
    preferences: preferencesSchema.parse(preferences),
    pending: true,
  }
}

export async function measureFeed(address: string): Promise<FeedMeasure> {
  const store = memoryStore()
  const plans = [planOver(address)]
  const calendars = new Calendars({
    store,
    settings: new Settings(store),
    now: Date.now,
    plans: () => plans,
    changed() {},
    liveCalendars: new LiveCalendars(),
  })
  /** With `all`, also the storing of the copy, which otherwise follows the answer. */
  const look = async (all = false): Promise<{ ms: number; cpuMs: number; stretches: number }> => {
    const began = performance.now()
    const before = process.cpuUsage()
    const { busy, tentative } = await calendars.read('p')
    if (all) calendars.close()
    const { user, system } = process.cpuUsage(before)
    const [ms, cpuMs] = [performance.now() - began, (user + system) / 1000].map(Math.round)
    return { ms, cpuMs, stretches: busy.length + tentative.length }
  }
  const delay = monitorEventLoopDelay({ resolution: 1 })
  delay.enable()
  const first = await look()
  await sleep(5)
  const stallMs = Math.round(delay.max / 1e6)
  delay.disable()
  const unchanged = await look()
  const changed = await look(true)
  const followingPercent = Number(((100 * changed.cpuMs) / PACE.web).toFixed(2))
  return { ...first, stallMs, unchangedCpuMs: unchanged.cpuMs, followingPercent }
}

/** Each process is sent the calendar, then a 304, then the calendar with one line changed. */
export async function medianFeed(text: string, runs: number): Promise<FeedMeasure> {
  const answers = [
    gzipSync(text),
    undefined,
    gzipSync(text.replace('VERSION:2.0', 'VERSION:2.0\r\nX-STAMP:2')),
  ]
  let requests = 0
  const server = createServer((_, response) => {
    const body = answers[requests++ % answers.length]
    response.writeHead(body ? 200 : 304, { etag: `"${requests}"`, 'content-encoding': 'gzip' }).end(body)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/basic.ics`
  const measures: FeedMeasure[] = []
  for (let run = 0; run < runs; run++) {
    const { stdout } = await promisify(execFile)(process.execPath, [process.argv[1], '--feed', address])
    measures.push(JSON.parse(stdout) as FeedMeasure)
  }
  server.close()
  return measures.sort((a, b) => a.ms - b.ms)[runs >> 1]
}
