/** Real peers for a test: each a `tacit serve` process with an empty home, and a browser tab on it. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync } from 'node:fs'
import { resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { test as base, expect, type Page } from '@playwright/test'
import { firstRun } from './steps.ts'

const BIN = resolve(process.env.TACIT_DIST ?? 'dist', 'tacit.cjs')
const LOOPBACK = '/ip4/127.0.0.1/tcp/0'

export interface Person {
  name: string
  organization: string
  zone: string
  locale: string
  /** `none` for someone who can be reached by relay only. */
  listen?: string
}

export const ADA: Person = { name: 'Ada', organization: 'Northwind', zone: 'Europe/Berlin', locale: 'en-GB' }
export const BEN: Person = { name: 'Ben', organization: 'Harbor', zone: 'America/New_York', locale: 'en-US' }
export const CHI: Person = { name: 'Chi', organization: 'Lantern', zone: 'Asia/Kathmandu', locale: 'de-DE' }

export interface Peer {
  page: Page
  home: string
  /** The texts of the desktop notifications so far. */
  notifications: () => Promise<string[]>
  quit: () => Promise<void>
  /** Starts again on the same home, at the home screen. */
  resume: () => Promise<void>
}

type Cleanup = () => Promise<void>

/** Starts a command that listens, and resolves to its `listening` event and the way to kill it. */
async function listening(args: string[], cleanups: Cleanup[], env = {}) {
  const child = spawn(process.execPath, [BIN, ...args, '--json'], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const closed = once(child, 'close')
  const quit = async () => void (child.kill('SIGKILL'), await closed)
  cleanups.push(quit)
  for await (const line of createInterface(child.stdout)) {
    const event = JSON.parse(line)
    if (event.event === 'error') throw new Error(event.message)
    if (event.event === 'listening') return { ...event, quit }
  }
  throw new Error(`tacit ${args[0]} ended before it listened`)
}

/** A headless browser shows no notifications, so the page's are noted in their place. */
function noteNotifications() {
  const shown: string[] = []
  const Notification = function (_title: string, { body }: { body: string }) {
    shown.push(body)
  }
  Object.assign(window, { shown, Notification: Object.assign(Notification, { permission: 'granted' }) })
}

export const test = base.extend<{
  cleanups: Cleanup[]
  /** Starts a relay, and resolves to its address. */
  relay: (token: string) => Promise<string>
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
  relay: ({ cleanups }, use) =>
    use(
      async (token) =>
        (await listening(['relay', '--listen', LOOPBACK, '--token', token], cleanups)).addresses[0],
    ),
  launch: async ({ browser, cleanups }, use, info) => {
    const faults: string[] = []
    await use(async ({ zone, locale, listen = LOOPBACK }) => {
      const home = mkdtempSync(info.outputPath('home-'))
      const serve = () =>
        listening(['serve', '--home', home, '--listen', listen, '--no-mdns'], cleanups, { TZ: zone })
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
      await page.goto(server.url)
      return {
        page,
        home,
        notifications: () => page.evaluate('shown'),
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
      return peer
    }),
})
