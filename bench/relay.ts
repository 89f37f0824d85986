/**
 * `npm run bench:relay`: a relay in a process of its own, with 1,000 stored plans and then
 * 10,000, and an idle engine with 20 pending plans. With `--quick`, the sizes are a hundredth.
 */
import '../src-main/platform/node/polyfills.ts'
import { fork } from 'node:child_process'
import { randomBytes, randomInt } from 'node:crypto'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Payload } from '../shared/api/api.ts'
import type { PlanView } from '../shared/api/views.ts'
import { signerOfIdentity } from '../src-main/board/signing.ts'
import { startEngine } from '../src-main/engine/index.ts'
import { newIdentity } from '../src-main/network/identity.ts'
import { startNetwork } from '../src-main/network/libp2p.ts'
import { startRelay } from '../src-main/server/relay/relay.ts'
import { newBoard, openBoard, type TestBoard } from '../src-main/server/relay/testing/boards.ts'

const SIZES = process.argv.includes('--quick') ? [10, 100] : [1_000, 10_000]
/** Besides its charter, a plan has its terms, two seats, two envelopes and a verdict. */
const RECORD_BYTES = [3_000, 400, 400, 12_000, 12_000, 2_000]
const OPENINGS = 500
const FILLERS = 8
const IDLE = { plans: 20, settleMs: 30_000, ms: 60_000 }
const TOKEN = 'benchmark'
const TARGET = { peakMB: 300, slowdown: 2, idlePercent: 1 }

interface Usage {
  cpuMs: number
  peakMB: number
}

function usage(): Usage {
  const { user, system } = process.cpuUsage()
  return { cpuMs: (user + system) / 1000, peakMB: Math.round(process.resourceUsage().maxRSS / 1024) }
}

/** Starts this program in another role, and resolves when that has said that it is ready. */
async function child(
  ...args: string[]
): Promise<{ said: string; usage(): Promise<Usage>; stop(): Promise<unknown> }> {
  const other = fork(process.argv[1], args)
  other.on('exit', (status) => status && process.exit(1))
  const next = async <T>(): Promise<T> => (await once(other, 'message'))[0] as T
  return {
    said: await next(),
    usage: () => (other.send('usage'), next()),
    stop: () => (other.kill(), once(other, 'exit')),
  }
}

function ready(message: string): void {
  process.on('message', () => process.send?.(usage())).on('disconnect', () => process.exit())
  process.send?.(message)
}

async function serve(folder: string): Promise<void> {
  const disk = { folder, maxBytes: 4e9, keepMs: 1e9 }
  const relay = await startRelay({
    identity: await newIdentity(),
    listen: ['/ip4/127.0.0.1/tcp/0/ws'],
    token: TOKEN,
    disk,
  })
  ready(relay.addresses()[0])
}

type Open = (board: TestBoard, found?: boolean) => ReturnType<typeof openBoard>

async function connect(
  identity: Uint8Array,
  address: string,
): Promise<{ open: Open; stop(): Promise<void> }> {
  const network = await startNetwork({ identity, listen: [] })
  await network.setRelays([{ address, token: TOKEN }])
  return {
    open: async (board, found) => openBoard(await network.dialRelay(address), board, network.id, found),
    stop: () => network.stop(),
  }
}

/** An organiser who has sent their answer to each plan, and waits for a guest. */
async function idle(address: string, home: string): Promise<void> {
  const now = Date.parse('2027-01-01T00:00:00Z')
  const engine = await startEngine({
    home,
    listen: [],
    mdns: false,
    now,
    relays: [{ address, token: TOKEN }],
  })
  const plan: Payload<'createPlan'>['plan'] = {
    version: 1,
    title: 'Pending',
    participants: ['a', 'b'].map((id) => ({ id, name: id, organization: id })),
    times: { zone: 'UTC', from: '2027-03-22', to: '2027-03-26', hours: ['09:00', '17:00'] },
    meetings: [{ id: 'talk', minutes: 60, required: ['a', 'b'] }],
  }
  const views = async (): Promise<PlanView[]> => (await engine.call('snapshot', {})).plans
  for (let k = 0; k < IDLE.plans; k++) {
    const { id } = await engine.call('createPlan', { plan, as: 'a', announce: false, autoAdmit: true })
    await engine.call('setPreferences', { id, preferences: { version: 1, zone: 'UTC' } })
    await engine.call('accept', { id, terms: (await views()).find((view) => view.id === id)?.terms ?? '' })
    await engine.call('sync', { id })
  }
  if (!(await views()).every(({ sent, board }) => sent && board.keeper === 'relay'))
    throw new Error('A plan is not pending at the relay')
  ready('')
}

async function store(open: Open, board: TestBoard): Promise<void> {
  const { post, stream } = await open(board, true)
  const answers = await Promise.all(
    RECORD_BYTES.map((size, k) => post(board.record(board.owner, k + 1, randomBytes(size)))),
  )
  if (answers.some((answer) => answer !== 'stored')) throw new Error(`Not stored: ${answers.join()}`)
  stream.close()
}

/** The median time to open a plan picked at random and receive all of it. */
async function openingMs(open: Open, boards: TestBoard[]): Promise<number> {
  const times: number[] = []
  for (let k = 0; k < OPENINGS; k++) {
    const began = performance.now()
    const { stream, records } = await open(boards[randomInt(boards.length)])
    times.push(performance.now() - began)
    if (records.length !== RECORD_BYTES.length + 1) throw new Error('A plan is not whole')
    stream.close()
  }
  return times.sort((a, b) => a - b)[OPENINGS >> 1]
}

const rounded = (value: number): number => Number(value.toFixed(2))

async function measure(folder: string): Promise<void> {
  const identity = await newIdentity()
  const boards: TestBoard[] = []
  const rows = []
  let relay = await child('serve', folder)
  for (const plans of SIZES) {
    const filler = await connect(identity, relay.said)
    const fill = async (): Promise<void> => {
      while (boards.length < plans)
        await store(filler.open, boards[boards.push(newBoard(signerOfIdentity(identity))) - 1])
    }
    await Promise.all(Array.from({ length: FILLERS }, fill))
    const filled = await relay.usage()
    await Promise.all([filler.stop(), relay.stop()])

    const began = performance.now()
    relay = await child('serve', folder)
    const startMs = Math.round(performance.now() - began)
    const started = await relay.usage()
    const reader = await connect(identity, relay.said)
    const openMs = await openingMs(reader.open, boards)
    const { cpuMs, peakMB } = await relay.usage()
    await reader.stop()
    const openCpuMs = rounded((cpuMs - started.cpuMs) / OPENINGS)
    rows.push({ plans, peakMB: Math.max(peakMB, filled.peakMB), startMs, openMs: rounded(openMs), openCpuMs })
  }
  console.table(rows)

  const app = await child('idle', relay.said, join(folder, 'app'))
  const percent = async (): Promise<number> => {
    await sleep(IDLE.settleMs)
    const before = await app.usage()
    await sleep(IDLE.ms)
    return rounded((100 * ((await app.usage()).cpuMs - before.cpuMs)) / IDLE.ms)
  }
  const connected = await percent()
  await relay.stop()
  const relayDown = await percent()
  await app.stop()
  console.log(
    `Idle with ${IDLE.plans} plans: ${connected}% of a core, and ${relayDown}% while the relay is down.`,
  )

  const missed = [
    rows.some(({ peakMB }) => peakMB >= TARGET.peakMB) && 'memory',
    rows[1].openMs > TARGET.slowdown * rows[0].openMs && 'opening',
    Math.max(connected, relayDown) >= TARGET.idlePercent && 'idle',
  ].filter(Boolean)
  console.log(missed.length > 0 ? `Missed: ${missed.join(', ')}.` : 'Every target is met.')
  process.exitCode = missed.length > 0 ? 1 : 0
}

const [role, argument, home] = process.argv.slice(2)
if (role === 'serve') void serve(argument)
else if (role === 'idle') void idle(argument, home)
else {
  const folder = mkdtempSync(join(tmpdir(), 'tacit-bench-'))
  void measure(folder).finally(() => rmSync(folder, { recursive: true }))
}
