/** The programs of a build, each in a process of its own. Linux only, for /proc. */
import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { RemoteApi } from '../../shared/api/bridge.ts'
import type { PlanView } from '../../shared/api/views.ts'
import type { EngineOptions } from '../../src-main/engine/index.ts'
import type { FromEngine } from '../../src-main/hosts/electron/channels.ts'

export interface Usage {
  cpuMs: number
  peakMB: number
}

/** Runs before a program. It stands in for Electron's port, and sends the process's usage when asked and at its exit. */
const PRELUDE = `
  const usage = () => {
    const { user, system } = process.cpuUsage()
    const [, peak] = /VmHWM:\\s+(\\d+)/.exec(require('node:fs').readFileSync('/proc/self/status', 'utf8'))
    return { cpuMs: Math.round((user + system) / 1000), peakMB: Math.round(peak / 1024) }
  }
  process.parentPort = {
    on: (_, listener) => process.on('message', (data) => listener({ data })),
    postMessage: (message) => process.send(message, () => message.type === 'ready' && process.send({ usage: usage() })),
  }
  process.on('exit', () => require('node:fs').writeSync(3, JSON.stringify(usage())))
  process.execArgv = []
  process.argv.splice(1, 1)
  require(process.argv[1])`

function run(program: string, args: string[] = []): { child: ChildProcess; ended: Promise<Usage> } {
  const child = spawn(process.execPath, ['-e', PRELUDE, '', program, ...args], {
    stdio: ['ignore', 'pipe', 'inherit', 'pipe', 'ipc'],
    serialization: 'advanced',
  })
  const kill = (): boolean => child.kill('SIGKILL')
  process.once('exit', kill)
  let report = ''
  child.stdio[3]?.on('data', (chunk) => (report += chunk))
  const ended = once(child, 'close').then(([status]): Usage => {
    process.off('exit', kill)
    if (status !== 0) throw new Error(`${[program, ...args].join(' ')} ended with ${status}`)
    return JSON.parse(report)
  })
  return { child, ended }
}

export interface App {
  api: RemoteApi
  firstView: { plans: PlanView[]; usage: Usage }
  close(): Promise<Usage>
}

/** The desktop app's engine, which is the only program that can open an encrypted home. */
export async function startApp(dist: string, options: Partial<EngineOptions>): Promise<App> {
  const { child, ended } = run(resolve(dist, 'engine.cjs'))
  const api = new RemoteApi(async (text) => void child.send({ type: 'text', text }))
  child.send({ type: 'start', options: { listen: [], mdns: false, ...options } })
  const firstView = await new Promise<App['firstView']>((resolve, reject) => {
    let plans: PlanView[] = []
    child.on('message', (message: FromEngine | { usage: Usage }) => {
      if ('usage' in message) resolve({ plans, usage: message.usage })
      else if (message.type === 'ready') plans = message.plans
      else if (message.type === 'text') api.receive(message.text)
      else if (message.type === 'failed') reject(new Error(message.message))
      else if (message.type === 'resolve-proxy')
        child.send({ type: 'proxy', id: message.id, outcome: { value: 'DIRECT' } })
    })
  })
  const close = (): Promise<Usage> => {
    child.send({ type: 'close' })
    return ended
  }
  return { api, firstView, close }
}

/** Runs `tacit` to its end. Its events are parsed. */
export async function runCommand(
  dist: string,
  args: string[],
): Promise<{ events: { event: string }[]; usage: Usage }> {
  const { child, ended } = run(resolve(dist, 'tacit.cjs'), [...args, '--json'])
  const events: { event: string }[] = []
  if (child.stdout) createInterface(child.stdout).on('line', (line) => events.push(JSON.parse(line)))
  return { usage: await ended, events }
}

/** Runs `work` while a relay listens at `listen`, and gives it the relay's whole address. */
export async function withRelay<T>(
  dist: string,
  { home, listen, now }: { home: string; listen: string; now: number },
  work: (address: string) => Promise<T>,
): Promise<T> {
  const flags = ['--home', home, '--listen', listen, '--now', new Date(now).toISOString()]
  const child = spawn(process.execPath, [resolve(dist, 'tacit.cjs'), 'relay', '--json', ...flags], {
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  const ended = once(child, 'exit')
  try {
    const address = await new Promise<string>((resolve, reject) => {
      createInterface(child.stdout).on('line', (line) => {
        const { event, addresses, message } = JSON.parse(line)
        if (addresses) resolve(addresses[0])
        else if (event === 'error') reject(new Error(message))
      })
    })
    return await work(address)
  } finally {
    child.kill()
    await ended
  }
}
