/** For tests of the guest's page: a site, an organiser's engine, and phones. */
import { once } from 'node:events'
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { chromium, expect, type BrowserContextOptions, type Page } from '@playwright/test'
import { WebSocket } from 'ws'
import { RemoteApi } from '../../shared/api/bridge.ts'
import type { PlanInput } from '../../shared/plan/plan.ts'
import type { PlanView } from '../../shared/api/views.ts'
import { needs } from '../electron-app.ts'
import { listening, test as base, type Cleanup } from '../peers.ts'
import { startSite, TOKEN, type Site } from './site.ts'

const DAY = 86_400_000

/**
 * A worker's clock cannot be set, so these tests run on the real one. Their plans are for a week that lies seven to
 * thirteen days ahead, in a zone whose clocks never change, and so come out the same on any date.
 */
export const ZONE = 'Asia/Tokyo'
const monday = Math.floor(Date.now() / DAY) * DAY + (7 + ((8 - new Date().getUTCDay()) % 7)) * DAY
/** Monday is day 0. */
export const date = (day: number) => new Date(monday + day * DAY).toISOString().slice(0, 10)
export const at = (day: number, clock: string) =>
  new Date(`${date(day)}T${clock}+09:00`).toISOString().replace('.000', '')

export const PHONE: BrowserContextOptions = {
  viewport: { width: 390, height: 664 },
  isMobile: true,
  hasTouch: true,
  timezoneId: ZONE,
  locale: 'en-GB',
  reducedMotion: 'reduce',
}

/** Ada organises. Everyone's id is their name in lower case, and each is of another organization. */
export function planFor(guests: string[], more: Partial<PlanInput> = {}): PlanInput {
  const participants = ['Ada', ...guests].map((name) => ({
    id: name.toLowerCase(),
    name,
    organization: `${name} Ltd`,
  }))
  return {
    version: 1,
    title: 'Design review',
    participants,
    times: { zone: ZONE, from: date(0), to: date(4), hours: ['09:00', '17:00'] },
    meetings: [
      { id: 'review', title: 'Design review', minutes: 60, required: participants.map(({ id }) => id) },
    ],
    ...more,
  }
}

export type Organiser = Awaited<ReturnType<typeof startApp>>

/** `tacit serve`, through its API. */
export async function startApp(site: Site, cleanups: Cleanup[], home: string) {
  const args = ['serve', '--home', home, '--listen', 'none', '--no-mdns']
  const { url, quit } = await listening(args, cleanups, site.trust)
  const socket = new WebSocket(`${url.replace('http', 'ws')}api`, { origin: new URL(url).origin })
  const api = new RemoteApi(async (text) => socket.send(text))
  socket.on('message', (data) => api.receive(String(data))).on('error', () => undefined)
  await once(socket, 'open')
  await api.call('setProfile', { name: 'Ada', relay: { address: site.address, token: TOKEN } })
  const view = async ({ id }: { id: string }) =>
    (await api.call('snapshot', {})).plans.find((each) => each.id === id)!
  const send = async (plan: PlanView, times = []) => {
    const { id, terms = '' } = await view(plan)
    await api.call('setPreferences', { id, preferences: { version: 1, zone: ZONE, times } })
    await api.call('accept', { id, terms })
    await api.call('sync', { id })
  }
  /** Creates the plan and answers it. */
  const host = async (plan: PlanInput, { trustee = true, times = [] } = {}) => {
    const trustees = trustee ? [site.setupLink] : []
    const made = await api.call('createPlan', { plan, as: 'ada', trustees, announce: false, autoAdmit: true })
    await send(made, times)
    return { ...made, link: made.hosting!.invitation }
  }
  return { api, view, send, host, quit }
}

export const test = base.extend<{
  carriesMail: boolean
  site: Site
  ada: Organiser
  /** A tab in a browser profile of its own. */
  phone: (options?: BrowserContextOptions & { args?: string[] }) => Promise<Page>
}>({
  carriesMail: [false, { option: true }],
  site: async ({ cleanups, carriesMail }, use, info) => {
    needs('caddy')
    mkdirSync(info.outputPath('site'), { recursive: true })
    await use(await startSite(info.outputPath('site'), cleanups, carriesMail))
  },
  ada: async ({ site, cleanups }, use, info) => use(await startApp(site, cleanups, info.outputPath('ada'))),
  phone: async ({ site, cleanups, launchOptions }, use) => {
    const faults: string[] = []
    await use(async ({ args = [], ...options } = {}) => {
      const pinned = [
        ...launchOptions.args!,
        '--no-proxy-server',
        `--ignore-certificate-errors-spki-list=${site.pin}`,
      ]
      const browser = await chromium.launch({ ...launchOptions, args: [...pinned, ...args] })
      cleanups.push(() => browser.close())
      const context = await browser.newContext({ ...PHONE, ...options })
      context.on('weberror', (error) => faults.push(String(error.error().stack)))
      context.on('console', (line) => /Content Security/i.test(line.text()) && faults.push(line.text()))
      return context.newPage()
    })
    expect(faults).toEqual([])
  },
})

export const week = (page: Page) => page.getByRole('grid', { name: 'Your times' })
export const dayButton = (page: Page, day: number) => week(page).locator('thead button').nth(day)
export const sendButton = (page: Page) => page.getByRole('button', { name: 'Send', exact: true })

/** Makes the worker of the static host's copy run `script` before its own code, as if the browser were otherwise. */
export function alterWorker({ staticFolder }: Site, script: string) {
  const assets = join(staticFolder, 'assets')
  const worker = join(
    assets,
    readdirSync(assets).find((name) => name.startsWith('worker-'))!,
  )
  writeFileSync(join(assets, 'altered.js'), script)
  writeFileSync(worker, `import './altered.js';${readFileSync(worker, 'utf8')}`)
}
