/** Debian's Firefox and WebKitGTK, which Playwright cannot drive, by the little of WebDriver that a test needs. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { expect } from '@playwright/test'
import { WebSocket } from 'ws'
import { freePort } from '../../test/smtp/index.ts'
import { needs } from '../electron-app.ts'
import type { Cleanup } from '../peers.ts'
import { ZONE } from './fixtures.ts'

export interface Driver {
  open(url: string): Promise<unknown>
  /** An expression, which may give a promise. Its value must survive JSON. */
  evaluate(expression: string): Promise<unknown>
  /** A real click, in the middle of the first element that matches. */
  click(selector: string): Promise<unknown>
  /** A PNG, in base64. */
  screenshot(): Promise<string>
}

/** In a process group of its own, so that its helpers end with it. */
function launch(program: string, args: string[], folder: string, cleanups: Cleanup[], more = {}) {
  needs(program)
  mkdirSync(folder, { recursive: true })
  const inherited = Object.entries(process.env).filter(([name]) => !/_proxy$|^XDG_|DISPLAY/i.test(name))
  const env = {
    ...Object.fromEntries(inherited),
    HOME: folder,
    TZ: ZONE,
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    ...more,
  }
  const child = spawn(program, args, { env, detached: true })
  cleanups.push(async () => void process.kill(-child.pid!, 'SIGKILL'))
  return child
}

const asJson = (expression: string) =>
  `Promise.resolve(${expression}).then((value) => JSON.stringify(value ?? null))`

async function clickAt(evaluate: Driver['evaluate'], selector: string) {
  const [x, y] = (await evaluate(`(() => {
    const element = document.querySelector(${JSON.stringify(selector)})
    element.scrollIntoView({ block: 'center' })
    const { x, y, width, height } = element.getBoundingClientRect()
    return [x + width / 2, y + height / 2].map(Math.round)
  })()`)) as number[]
  const actions = [
    { type: 'pointerMove', x, y },
    ...['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 })),
  ]
  return [{ type: 'pointer', id: 'mouse', actions }]
}

export async function firefox(folder: string, cleanups: Cleanup[]): Promise<Driver> {
  // Whatever Firefox fetches of its own accord goes to a proxy that is not there. Loopback never takes a proxy.
  const nowhere = await freePort()
  const proxy = {
    type: 1,
    http: '127.0.0.1',
    http_port: nowhere,
    ssl: '127.0.0.1',
    ssl_port: nowhere,
    failover_direct: false,
    allow_bypass: false,
  }
  const settings = Object.entries(proxy).map(
    ([name, value]) => `user_pref("network.proxy.${name}", ${JSON.stringify(value)});`,
  )
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'user.js'), settings.join('\n'))
  const args = ['--headless', '--no-remote', '--profile', folder, '--remote-debugging-port', '0']
  const { stderr } = launch('firefox-esr', args, folder, cleanups)
  const address = await new Promise((resolve) =>
    createInterface(stderr).on('line', (line) => /ws:\S+/.test(line) && resolve(/ws:\S+/.exec(line)![0])),
  )
  const socket = new WebSocket(`${address}/session`).on('error', () => undefined)
  await once(socket, 'open')
  const waiting = []
  socket.on('message', (data) => {
    const message = JSON.parse(String(data))
    waiting[message.id]?.(message)
  })
  const call = async (method: string, params: object) => {
    const reply = new Promise<Record<string, never>>((resolve) => waiting.push(resolve))
    socket.send(JSON.stringify({ id: waiting.length - 1, method, params }))
    const { error, message, result } = await reply
    if (error) throw new Error(`${method}: ${message}`)
    return result
  }
  await call('session.new', { capabilities: { alwaysMatch: { acceptInsecureCerts: true } } })
  const { context } = await call('browsingContext.create', { type: 'tab' })
  await call('browsingContext.setViewport', { context, viewport: { width: 390, height: 664 } })
  const evaluate = async (source: string) => {
    const target = { context }
    const { result, exceptionDetails } = await call('script.evaluate', {
      expression: asJson(source),
      target,
      awaitPromise: true,
    })
    if (exceptionDetails) throw new Error(JSON.stringify(exceptionDetails))
    return JSON.parse(result['value'])
  }
  return {
    open: (url) => call('browsingContext.navigate', { context, url, wait: 'complete' }),
    evaluate,
    click: async (selector) =>
      call('input.performActions', { context, actions: await clickAt(evaluate, selector) }),
    screenshot: async () => (await call('browsingContext.captureScreenshot', { context }))['data'],
  }
}

export async function webkit(folder: string, cleanups: Cleanup[]): Promise<Driver> {
  // With no GPU, animations keep the window's thread busy, and WebKit passes a worker's messages through that thread.
  const settings = join(folder, '.config', 'gtk-3.0')
  mkdirSync(settings, { recursive: true })
  writeFileSync(join(settings, 'settings.ini'), '[Settings]\ngtk-enable-animations=false\n')
  const screen = launch(
    'Xvfb',
    ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', '1280x900x24'],
    folder,
    cleanups,
  )
  const DISPLAY = `:${String((await once(screen.stdout, 'data'))[0]).trim()}`
  const port = await freePort()
  launch('WebKitWebDriver', [`--port=${port}`], folder, cleanups, {
    DISPLAY,
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
  }).stderr.resume()
  const call = async (path: string, body?: object) => {
    const request = body && { method: 'POST', body: JSON.stringify(body) }
    const { value } = await (await fetch(`http://127.0.0.1:${port}/${path}`, request)).json()
    if (value?.error) throw new Error(`${path}: ${value.error} ${value.message}`)
    return value
  }
  await expect(() => call('status')).toPass()
  const { sessionId } = await call('session', {
    capabilities: { alwaysMatch: { acceptInsecureCerts: true } },
  })
  const inSession = (path: string, body?: object) => call(`session/${sessionId}/${path}`, body)
  const evaluate = async (source: string) =>
    JSON.parse(await inSession('execute/sync', { script: `return ${asJson(source)}`, args: [] }))
  return {
    open: (url) => inSession('url', { url }),
    evaluate,
    click: async (selector) => inSession('actions', { actions: await clickAt(evaluate, selector) }),
    screenshot: () => inSession('screenshot'),
  }
}
