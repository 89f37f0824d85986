/** Real peers for a test: each a `tacit serve` process with an empty home, and a browser tab on it. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync } from 'node:fs'
import { resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { test as base, expect, type Page } from '@playwright/test'
import { field, firstRun, heading } from './steps.ts'

const BIN = resolve(process.env.TACIT_DIST ?? 'dist', 'tacit.cjs')
const LOOPBACK = '/ip4/127.0.0.1/tcp/0'

export interface Person {
  name: string
  organization: string
  zone: string
  locale: string
  /** `none` for someone who can be reached by relay only. */
  listen?: string
  /** The address of the relay that keeps this person's plans. */
  relay?: string
}

export const ADA: Person = { name: 'Ada', organization: 'Northwind', zone: 'Europe/Berlin', locale: 'en-GB' }
export const BEN: Person = { name: 'Ben', organization: 'Harbor', zone: 'America/New_York', locale: 'en-US' }
export const CHI: Person = { name: 'Chi', organization: 'Lantern', zone: 'Asia/Kathmandu', locale: 'de-DE' }

export const DEV: Person = { ...ADA, name: 'Dev', organization: 'Quay', zone: 'Europe/Paris' }
export const EVA: Person = { ...ADA, name: 'Eva', organization: 'Meadow', zone: 'Europe/Rome' }

/** Every test begins on this Monday. A new plan is then for 22 to 26 March, with answers due on the 18th. */
const START = Date.parse('2027-03-15T09:00Z')

export interface Peer {
  page: Page
  home: string
  /** The texts of the desktop notifications so far. */
  notifications: () => Promise<string[]>
  /** Clicks of the mouse since this was last asked. */
  clicks: () => Promise<number>
  /** Kills the app, as a closed lid would. */
  quit: () => Promise<void>
  /** Starts again on the same home, at the home screen. */
  resume: () => Promise<void>
}

export type Cleanup = () => Promise<void>

/** Starts a command that listens, and resolves to its `listening` event and the way to kill it. */
export async function listening(args: string[], cleanups: Cleanup[], env = {}) {
  const child = spawn(process.execPath, [BIN, ...args, '--json'], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  let errors = ''
  child.stderr.on('data', (text) => (errors += text))
  const closed = once(child, 'close')
  const quit = async () => void (child.kill('SIGKILL'), await closed)
  cleanups.push(quit)
  for await (const line of createInterface(child.stdout)) {
    const event = JSON.parse(line)
    if (event.event === 'error') throw new Error(event.message)
    if (event.event === 'listening') return { ...event, quit }
  }
  throw new Error(`tacit ${args[0]} ended before it listened: ${errors}`)
}

/** A headless browser shows no notifications, so the page's are noted in their place. */
function noteNotifications() {
  const shown: string[] = []
  const Notification = function (_title: string, { body }: { body: string }) {
    shown.push(body)
  }
  Object.assign(window, { shown, Notification: Object.assign(Notification, { permission: 'granted' }) })
}

function countClicks() {
  const counted = Object.assign(window, { clicks: 0 })
  addEventListener('pointerdown', () => counted.clicks++, true)
}

export const test = base.extend<{
  cleanups: Cleanup[]
  /** The time at which apps start. Moving it on changes nothing for those that are running. */
  clock: { now: () => string; moveTo: (instant: string) => void }
  /** Starts a relay with a home of its own, and perhaps a trustee of that name. */
  relay: (options?: {
    token?: string
    listen?: string
    trustee?: string
  }) => Promise<{ address: string; quit: Cleanup }>
  /** Stops at the first-run screen. */
  launch: (person: Person) => Promise<Peer>
  /** Goes on to the home screen. */
  start: (person: Person) => Promise<Peer>
}>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  cleanups: async ({}, use) => {
    const cleanups: Cleanup[] = []
    await use(cleanups)
    for (const cleanup of cleanups.reverse()) await cleanup()
  },
  // eslint-disable-next-line no-empty-pattern -- as above
  clock: ({}, use) => {
    let offset = START - Date.now()
    return use({
      now: () => new Date(Date.now() + offset).toISOString(),
      moveTo: (instant) => void (offset = Date.parse(instant) - Date.now()),
    })
  },
  relay: ({ cleanups, clock }, use, info) =>
    use(async ({ token, listen = LOOPBACK, trustee } = {}) => {
      const args = ['relay', '--home', info.outputPath(trustee ?? 'relay'), '--listen', listen]
      if (token) args.push('--token', token)
      if (trustee) args.push('--trustee', trustee, '--now', clock.now())
      const { addresses, quit } = await listening(args, cleanups)
      return { address: addresses[0], quit }
    }),
  launch: async ({ browser, cleanups, clock }, use, info) => {
    const faults: string[] = []
    await use(async ({ zone, locale, listen = LOOPBACK, relay }) => {
      const home = mkdtempSync(info.outputPath('home-'))
      const args = [
        'serve',
        '--home',
        home,
        '--listen',
        listen,
        '--no-mdns',
        ...(relay ? ['--relay', relay] : []),
      ]
      const serve = () => listening([...args, '--now', clock.now()], cleanups, { TZ: zone })
      let server = await serve()
      const context = await browser.newContext({
        timezoneId: zone,
        locale,
        viewport: { width: 1280, height: 800 },
        permissions: ['clipboard-read', 'clipboard-write'],
        reducedMotion: 'reduce',
      })
      cleanups.push(() => context.close())
      const page = await context.newPage()
      page.on('pageerror', (error) => faults.push(String(error.stack)))
      page.on('console', (line) => /Content Security/i.test(line.text()) && faults.push(line.text()))
      await page.addInitScript(noteNotifications)
      await page.addInitScript(countClicks)
      await page.goto(server.url)
      await expect(field(page, 'Your name')).toBeVisible()
      return {
        page,
        home,
        notifications: () => page.evaluate('shown'),
        clicks: () => page.evaluate('[clicks, (clicks = 0)][0]'),
        quit: () => server.quit(),
        resume: async () => void (await page.goto((server = await serve()).url)),
      }
    })
    expect(faults).toEqual([])
  },
  start: ({ launch }, use) =>
    use(async (person) => {
      const peer = await launch(person)
      await firstRun(peer.page, person.name, person.organization)
      await expect(heading(peer.page, 'Your plans')).toBeVisible()
      return peer
    }),
})
