/** Relays as the real program in processes of their own, and people as engines in this one. Linux only, for /proc. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { formatSetupLink } from '../../shared/api/connection.ts'
import type { PlanView } from '../../shared/api/views.ts'
import { PlanWatch } from '../../src-main/hosts/cli/watch.ts'
import { startEngine, type Engine } from '../../src-main/engine/index.ts'
import { checkSchedule } from '../targets/optimum.ts'
import type { Scenario } from '../targets/plans.ts'
import { supervised } from './children.ts'

export const TOKEN = 'benchmark'
const BIN = resolve(process.env.TACIT_DIST ?? 'dist', 'tacit.cjs')
/** Every clock begins before the benchmarks' dates. */
const OFFSET = Date.parse('2027-01-01T00:00:00Z') - Date.now()
const TICKS_PER_SECOND = 100

export const now = (): number => Date.now() + OFFSET
export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1]

export class RelayProcess {
  tcp = '/ip4/127.0.0.1/tcp/0'
  ws = '/ip4/127.0.0.1/tcp/0/ws'
  private child!: ReturnType<typeof spawn>
  private readonly home = mkdtempSync(join(tmpdir(), 'tacit-bench-'))
  private readonly erase = (): void => rmSync(this.home, { recursive: true, force: true, maxRetries: 3 })

  private constructor(private readonly name: string) {
    process.once('exit', this.erase)
  }

  static async start(name: string): Promise<RelayProcess> {
    const relay = new RelayProcess(name)
    await relay.launch()
    return relay
  }

  get link(): string {
    return formatSetupLink({ address: this.ws, token: TOKEN })
  }

  get peakMB(): number {
    const [, kilobytes] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${this.child.pid}/status`, 'utf8')) ?? []
    return Math.round(Number(kilobytes) / 1024)
  }

  get cpuMs(): number {
    const fields = readFileSync(`/proc/${this.child.pid}/stat`, 'utf8').split(' ')
    return ((Number(fields[13]) + Number(fields[14])) * 1000) / TICKS_PER_SECOND
  }

  async kill(): Promise<void> {
    this.child.kill('SIGKILL')
    await once(this.child, 'exit')
  }

  async launch(): Promise<void> {
    const listen = [this.tcp, this.ws].flatMap((address) => ['--listen', address.split('/p2p/')[0]])
    const flags = [
      '--home',
      this.home,
      '--token',
      TOKEN,
      '--trustee',
      this.name,
      '--now',
      new Date(now()).toISOString(),
    ]
    const child = spawn(process.execPath, [BIN, 'relay', '--json', ...listen, ...flags], {
      stdio: ['ignore', 'pipe', 'ignore'],
    })
    this.child = supervised(`The relay ${this.name}`, child)
    const [line] = (await once(createInterface(child.stdout), 'line')) as [string]
    for (const address of (JSON.parse(line) as { addresses: string[] }).addresses)
      this[address.includes('/ws') ? 'ws' : 'tcp'] = address
  }

  async remove(): Promise<void> {
    await this.kill()
    process.off('exit', this.erase)
    this.erase()
  }
}

/** Runs `work` with that many relays. The first keeps the plans. */
export async function withRelays<T>(count: number, work: (relays: RelayProcess[]) => Promise<T>): Promise<T> {
  const relays = await Promise.all(['North', 'South'].slice(0, count).map((name) => RelayProcess.start(name)))
  return work(relays).finally(() => Promise.all(relays.map((relay) => relay.remove())))
}

export function person(relay?: RelayProcess): Promise<Engine> {
  const relays = relay ? [{ address: relay.ws, token: TOKEN }] : []
  return startEngine({ listen: [], mdns: false, now: now(), relays })
}

export function create(organiser: Engine, { plan }: Scenario, trustees: RelayProcess[]): Promise<PlanView> {
  const as = plan.participants[0].id
  return organiser.call('createPlan', {
    plan,
    as,
    trustees: trustees.map(({ link }) => link),
    announce: false,
    autoAdmit: true,
  })
}

export function takeSeat(
  guest: Engine,
  { plan }: Scenario,
  party: number,
  { hosting }: PlanView,
): Promise<PlanView> {
  return guest.call('join', {
    target: { invitation: hosting?.invitation ?? '' },
    as: plan.participants[party].id,
  })
}

export async function send(
  engine: Engine,
  { id, terms = '' }: PlanView,
  scenario: Scenario,
  party: number,
): Promise<void> {
  await engine.call('setPreferences', { id, preferences: scenario.preferences[party] })
  await engine.call('accept', { id, terms })
  await engine.call('sync', { id })
}

/** A guest opens the link, sends, and closes the app. */
export async function visit(scenario: Scenario, party: number, created: PlanView): Promise<void> {
  const guest = await person()
  await send(guest, await takeSeat(guest, scenario, party, created), scenario, party)
  await guest.close()
}

export async function viewWhen(
  engine: Engine,
  view: PlanView,
  holds: (view: PlanView) => unknown,
): Promise<PlanView> {
  const watch = await PlanWatch.of(engine, view)
  return watch.until(holds).finally(() => watch.close())
}

/** Throws unless the one who attends every meeting was told a best schedule. */
export function checkResult(scenario: Scenario, { plan, result }: PlanView): void {
  const startOf = (id: string): number => result?.meetings.find((each) => each.id === id)?.start ?? NaN
  const values = plan?.meetings.map(({ id, starts }) => starts.indexOf(startOf(id)))
  checkSchedule(scenario, result?.status === 'scheduled' ? values : undefined)
}

/** A whole plan of one meeting, in which the last guest is online. Resolves to the time from their Send to their result. */
export async function lastSendToResult(
  scenario: Scenario,
  trustees: RelayProcess[],
  beforeLast = async () => {},
): Promise<number> {
  const last = scenario.plan.participants.length - 1
  const [organiser, guest] = await Promise.all([person(trustees[0]), person()])
  const created = await create(organiser, scenario, trustees)
  await send(organiser, created, scenario, 0)
  for (let party = 1; party < last; party++) await visit(scenario, party, created)
  const joined = await takeSeat(guest, scenario, last, created)
  await beforeLast()
  const began = performance.now()
  await send(guest, joined, scenario, last)
  const done = await viewWhen(guest, joined, ({ result }) => result)
  const ms = performance.now() - began
  checkResult(scenario, done)
  await Promise.all([organiser.close(), guest.close()])
  return Math.round(ms)
}
