/** Launches real Electron apps, each with an empty profile, on loopback with mDNS off. */
import { spawn, spawnSync, type ChildProcessWithoutNullStreams } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { delimiter, join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import {
  _electron,
  errors,
  test as base,
  expect,
  type ElectronApplication,
  type Page,
} from '@playwright/test'
import type { Command, Payload, Reply } from '../shared/api/api.ts'
import type { DesktopBridge } from '../shared/api/bridge.ts'

export interface Launch {
  home?: string
  args?: string[]
  env?: Record<string, string>
  /** A packaged app's executable, in place of Electron and the built files. */
  packaged?: string
}

export interface Desktop {
  app: ElectronApplication
  page: Page
  home: string
  /** The program, its arguments and its environment, for a start without Playwright. */
  command: [string, string[], NodeJS.ProcessEnv]
  /** Starts the app once more on the same home, as the system does for a link. Resolves to its exit status. */
  again(...args: string[]): Promise<number>
}

export const DIST = resolve(process.env.TACIT_DIST ?? 'dist')
export const LOOPBACK = ['--listen', '/ip4/127.0.0.1/tcp/0', '--no-mdns']
/** Every test begins on this Monday. A new plan is then for 22 to 26 March. */
const START = Date.parse('2027-03-15T09:00Z')
const AS_ROOT = process.getuid?.() === 0

/** Never asks Electron's package unless the binary is there, since it would try a download. */
const available = process.env.ELECTRON_OVERRIDE_DIST_PATH || existsSync('node_modules/electron/path.txt')

export function needs(...programs: string[]) {
  const missing = programs.filter((program) => spawnSync('which', [program]).status !== 0)
  if (process.env.TACIT_REQUIRE_ALL) expect(missing).toEqual([])
  base.skip(missing.length > 0, `needs ${missing.join(' and ')}`)
}

/** About once in 25 launches, Playwright never finishes attaching to an app that is up. Only that is retried. */
async function attach(
  options: Parameters<typeof _electron.launch>[0],
  [timeout, ...later]: number[] = [15_000, 15_000, 30_000, 90_000],
): Promise<ElectronApplication> {
  return _electron.launch({ ...options, chromiumSandbox: !AS_ROOT, timeout }).catch((error) => {
    if (!(error instanceof errors.TimeoutError) || later.length === 0) throw error
    console.warn('Playwright did not attach to Electron in time. Launching it again.')
    return attach(options, later)
  })
}

interface Fixtures {
  folder: string
  /** Starts a program in `folder`, and ends it with the test. */
  spawned(program: string, args: string[], env?: object): ChildProcessWithoutNullStreams
  /** The flag that puts a program on the test's clock. */
  clock(): string[]
  /** Starts the command line, and gives the way to wait for the first event of a name. */
  tacit(...args: string[]): {
    child: ChildProcessWithoutNullStreams
    event(name: string): Promise<Record<string, never>>
  }
  /** On Linux, what the apps have asked the desktop to open. Nothing is opened. */
  opened(): string[]
  display: string | undefined
  launch(options?: Launch): Promise<Desktop>
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern
  folder: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'tacit-'))
    await use(folder)
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  },

  spawned: async ({ folder }, use) => {
    const children: ChildProcessWithoutNullStreams[] = []
    await use((program, args, env) => {
      children.push(spawn(program, args, { cwd: folder, env: { ...process.env, ...env } }))
      return children.at(-1)!
    })
    for (const child of children.reverse()) child.kill()
  },

  // eslint-disable-next-line no-empty-pattern
  clock: ({}, use) => {
    const offset = START - Date.now()
    return use(() => ['--now', new Date(Date.now() + offset).toISOString()])
  },

  tacit: ({ spawned }, use) =>
    use((...args) => {
      const child = spawned(process.execPath, [join(DIST, 'tacit.cjs'), ...args, '--json'])
      const events = []
      createInterface(child.stdout).on('line', (line) => events.push(JSON.parse(line)))
      const event = async (name: string) => {
        await expect.poll(() => events).toContainEqual(expect.objectContaining({ event: name }))
        return events.find(({ event }) => event === name)
      }
      return { child, event }
    }),

  opened: ({ folder }, use) => {
    const log = join(folder, 'opened.txt')
    writeFileSync(log, '')
    mkdirSync(join(folder, 'bin'))
    for (const name of ['xdg-open', 'xdg-email'])
      writeFileSync(join(folder, 'bin', name), `#!/bin/sh\nprintf '%s\\n' "$1" >> '${log}'\n`, {
        mode: 0o755,
      })
    return use(() => readFileSync(log, 'utf8').split('\n').slice(0, -1))
  },

  /** On Linux, a screen of the test's own, so that its keys and clipboard touch no real desktop. */
  display: async ({ spawned }, use) => {
    base.skip(!available, 'needs Electron: run `npx install-electron`, or set ELECTRON_OVERRIDE_DIST_PATH')
    if (process.platform !== 'linux') return use(undefined)
    needs('Xvfb')
    const args = ['-displayfd', '1', '-nolisten', 'tcp', '-noreset', '-screen', '0', '1280x900x24']
    const [number] = await once(spawned('Xvfb', args).stdout, 'data')
    await use(`:${String(number).trim()}`)
  },

  launch: async ({ folder, display, clock, opened }, use) => {
    expect(opened()).toEqual([])
    const apps: ElectronApplication[] = []
    await use(async ({ home = mkdtempSync(join(folder, 'home-')), args = [], env: extra, packaged } = {}) => {
      const executablePath = packaged ?? createRequire(import.meta.url)('electron')
      const switches = [
        '--password-store=basic',
        '--use-mock-keychain',
        '--disable-gpu',
        '--lang=en-US',
        ...(AS_ROOT ? ['--no-sandbox'] : []),
      ]
      const common = [
        ...(packaged ? [] : [join(DIST, 'main.cjs')]),
        ...switches,
        '--home',
        home,
        ...LOOPBACK,
        ...clock(),
      ]
      const screen = display && { DISPLAY: display, WAYLAND_DISPLAY: '', XDG_SESSION_TYPE: 'x11' }
      const inherited = Object.entries(process.env).filter(([name]) => !/_proxy$|DESKTOP/i.test(name))
      const env = {
        ...Object.fromEntries(inherited),
        DBUS_SESSION_BUS_ADDRESS: 'disabled:',
        XDG_CONFIG_HOME: folder,
        PATH: join(folder, 'bin') + delimiter + process.env.PATH,
        TZ: 'UTC',
        ...screen,
        ...extra,
      }
      const app = await attach({ executablePath, args: [...common, ...args], env })
      apps.push(app)
      const again = async (...more: string[]) =>
        (await once(spawn(executablePath, [...common, ...more], { env, stdio: 'ignore' }), 'exit'))[0]
      return {
        app,
        page: await app.firstWindow(),
        home,
        again,
        command: [executablePath, [...common, ...args], env],
      }
    })
    await Promise.all(apps.map((app) => app.close()))
  },
})

/** Answers the system's save dialog, which Playwright cannot reach. */
export async function saveInto({ app }: Desktop, filePath: string) {
  await app.evaluate(({ dialog }, filePath) => {
    dialog.showSaveDialog = async () => ({ canceled: filePath === '', filePath })
  }, filePath)
}

export async function chooseMenu({ app }: Desktop, id: string) {
  await app.evaluate(({ Menu }, id) => Menu.getApplicationMenu()!.getMenuItemById(id)!.click(), id)
}

/** A command to the engine, as the window sends it. */
export function call<C extends Command>(
  { page }: Desktop,
  command: C,
  payload: Payload<C>,
): Promise<Reply<C>> {
  return page.evaluate(
    (request) =>
      new Promise<never>((resolve, reject) => {
        const { tacit } = window as unknown as { tacit: DesktopBridge }
        const id = crypto.randomUUID()
        const receive = (text: string) => {
          const reply = JSON.parse(text)
          if (reply.id !== id) return
          if (reply.type === 'error') reject(new Error(reply.message))
          else resolve(reply.value)
        }
        tacit
          .open(receive, reject)
          .then(() => tacit.send(JSON.stringify({ id, ...request })))
          .catch(reject)
      }),
    { command, payload } as object,
  )
}

/** All that the engine lets this window know. */
export const snapshot = (desktop: Desktop) => call(desktop, 'snapshot', {})

export function enginePid({ app }: Desktop) {
  return app.evaluate(({ app }) => app.getAppMetrics().find(({ name }) => name === 'Tacit engine')?.pid)
}
