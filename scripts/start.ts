/** `npm start`: opens the desktop app or, where Electron cannot be had or run, the same app in a browser. */
import { spawn } from 'node:child_process'
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { messageOf } from '../shared/errors.ts'
import { hasDesktop } from '../src-main/hosts/web/browser.ts'
import { fetchElectron } from './fetch-electron.ts'

/** How Electron ends at launch without its sandbox helper or a display; 127 is for a missing library. */
const CANNOT_RUN: (string | number)[] = ['SIGTRAP', 'SIGABRT', 'SIGSEGV', 'SIGILL', 'not started', 127]
const LAUNCH_MS = 15_000

const require = createRequire(import.meta.url)
const dist = resolve(process.env.TACIT_DIST ?? 'dist')
const args = process.argv.slice(2)

/** Resolves to the exit status, or the signal that ended the program. */
function runToEnd(program: string, given: string[]): Promise<string | number> {
  // An editor built on Electron leaves this set in its terminal, and Electron would then act as Node.
  const child = spawn(program, given, {
    stdio: 'inherit',
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  })
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => child.kill(signal))
  return new Promise((done) => {
    child.on('error', () => done('not started'))
    child.on('exit', (status, signal) => done(status ?? signal ?? 1))
  })
}

function serveInstead(reason: string): Promise<string | number> {
  console.error(`${reason} Serving the same app to a browser instead.\n`)
  return runToEnd(process.execPath, [join(dist, 'tacit.cjs'), 'serve', '--open', ...args])
}

async function openApp(): Promise<string | number> {
  if (!existsSync(join(dist, 'main.cjs'))) {
    console.error('Tacit is not built yet. Run `npm run build` first.')
    return 1
  }
  if (!hasDesktop()) return serveInstead('There is no display for Electron to open a window on.')
  try {
    if (!process.env.ELECTRON_OVERRIDE_DIST_PATH) await fetchElectron()
  } catch (error) {
    const cause = messageOf((error as Error).cause ?? error).split('\n')[0]
    return serveInstead(`Electron's binary could not be downloaded (${cause}).`)
  }

  const electron = require('electron') as string
  const started = Date.now()
  // Chromium refuses to start as root with its sandbox on.
  const switches = process.getuid?.() === 0 ? ['--no-sandbox'] : []
  const end = await runToEnd(electron, [join(dist, 'main.cjs'), ...switches, ...args])
  const failed = CANNOT_RUN.includes(end) && Date.now() - started < LAUNCH_MS
  return failed ? serveInstead(`Electron cannot run on this machine (${end}).`) : end
}

const end = await openApp()
process.exitCode = typeof end === 'number' ? end : 1
