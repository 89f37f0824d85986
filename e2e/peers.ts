/** Real peers for a test: each a `tacit serve` process with an empty home, and a browser tab on it. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { test as base, expect, type Page } from '@playwright/test'
import { firstRun } from './steps.ts'

const BIN = resolve(process.env.TACIT_DIST ?? 'dist', 'tacit.cjs')

export interface Person {
  name: string
  organization: string
  zone: string
  locale: string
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

async function serve(home: string, zone: string, cleanups: Cleanup[]) {
  const args = ['serve', '--json', '--home', home, '--listen', '/ip4/127.0.0.1/tcp/0', '--no-mdns']
  const child = spawn(process.execPath, [BIN, ...args], {
    env: { ...process.env, TZ: zone },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const closed = once(child, 'close')
  const quit = async () => void (child.kill('SIGKILL'), await closed)
  cleanups.push(quit)
  for await (const line of createInterface(child.stdout)) {
    const { url, message } = JSON.parse(line)
    if (message) throw new Error(message)
    if (url) return { url, quit }
  }
  throw new Error('tacit serve ended before it listened')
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
  /** Stops at the first-run screen. */
  launch: (person: Person) => Promise<Peer>
  /** Goes on to the home screen. */
  start: (person: Person) => Promise<Peer>
}>({
  launch: async ({ browser }, use, info) => {
    const cleanups: Cleanup[] = []
    const faults: string[] = []
    await use(async ({ name, zone, locale }) => {
      const home = info.outputPath(`home-${cleanups.length}-${name.replace(/\W/g, '')}`)
      let server = await serve(home, zone, cleanups)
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
        resume: async () => void (await page.goto((server = await serve(home, zone, cleanups)).url)),
      }
    })
    for (const cleanup of cleanups.reverse()) await cleanup()
    expect(faults).toEqual([])
  },
  start: ({ launch }, use) =>
    use(async (person) => {
      const peer = await launch(person)
      await firstRun(peer.page, person.name, person.organization)
      return peer
    }),
})
