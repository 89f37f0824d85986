/**
 * What it costs to open a home that has been used for years.
 *
 *     npm run bench:home -- [--plans 330] [--dist dist] [--made-by DIST] [--keep FOLDER]
 *
 * `--dist` is the build that is measured, and `--made-by` one that made the home, such as an earlier release's.
 * With `--keep`, the home is made in that folder once, and used again.
 */
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import type { PlanView } from '../shared/api/views.ts'
import type { EngineOptions } from '../src-main/engine/index.ts'
import { makeHistory, titleOf, type History } from './home/history.ts'
import { runCommand, startApp, withRelay, type Usage } from './home/programs.ts'

const TARGET: Usage = { cpuMs: 1_000, peakMB: 200 }
const RUNS = 3
/** Work that is only put off until after the first view shows in this time. */
const LINGER_MS = 3_000

const { values: flags } = parseArgs({
  options: {
    plans: { type: 'string', default: '330' },
    dist: { type: 'string', default: process.env.TACIT_DIST ?? 'dist' },
    'made-by': { type: 'string' },
    keep: { type: 'string' },
  },
})
const { dist } = flags

interface Row {
  what: string
  usage: Usage
  /** After lingering and closing. */
  inAll?: Usage
}

async function historyIn(folder: string): Promise<History> {
  const path = join(folder, 'history.json')
  mkdirSync(folder, { recursive: true })
  if (!existsSync(path))
    writeFileSync(
      path,
      JSON.stringify(await makeHistory(flags['made-by'] ?? dist, folder, Number(flags.plans))),
    )
  return JSON.parse(readFileSync(path, 'utf8'))
}

async function start(what: string, options: Partial<EngineOptions>): Promise<Row & { plans: PlanView[] }> {
  const app = await startApp(dist, options)
  await sleep(LINGER_MS)
  return { what, ...app.firstView, inAll: await app.close() }
}

async function resume(home: string, now: number): Promise<Row> {
  const where = ['--home', home, '--no-mdns', '--listen', '/ip4/127.0.0.1/tcp/0']
  const { events, usage } = await runCommand(dist, [
    'resume',
    ...where,
    '--title',
    titleOf(0),
    '--now',
    new Date(now).toISOString(),
  ])
  if (!events.some(({ event }) => event === 'result')) throw new Error('resume told no result')
  return { what: '`resume` of the oldest result', usage }
}

async function median(measure: () => Promise<Row>): Promise<Row> {
  const rows: Row[] = []
  while (rows.length < RUNS) rows.push(await measure())
  return rows.sort((a, b) => a.usage.cpuMs - b.usage.cpuMs)[RUNS >> 1]
}

function describe(plans: PlanView[], now: number): string {
  const count = (test: (view: PlanView) => unknown): number => plans.filter(test).length
  const agreed = count(({ result }) => result?.status === 'scheduled')
  const ahead = count(({ result }) => result?.meetings.some(({ end }) => end > now))
  const closed = count(({ phase }) => phase === 'closed')
  return `${plans.length} plans: ${agreed} agreed (${ahead} still ahead), ${closed} cancelled or expired, ${plans.length - agreed - closed} pending`
}

async function measure(scratch: string, now: number): Promise<void> {
  const home = join(scratch, 'home')
  const storageKey = new Uint8Array(32).fill(1)
  const first = await start('First start', { home, now })
  const rows = [
    first,
    await median(() => start('Later start', { home, now })),
    await median(() => resume(home, now)),
  ]
  await start('Encrypting', { home, now, storageKey })
  rows.push(await median(() => start('Later start, encrypted', { home, now, storageKey })))
  rows.push(await median(() => start('Empty home', { home: join(scratch, 'empty'), now })))

  console.log(`${describe(first.plans, now)}. The target is ${TARGET.cpuMs} ms and ${TARGET.peakMB} MB.\n`)
  console.log(
    `| | CPU, ms | Peak, MB | Met | CPU ${LINGER_MS / 1000} s later | Peak then |\n| --- | --: | --: | --- | --: | --: |`,
  )
  for (const { what, usage, inAll } of rows) {
    const met = usage.cpuMs <= TARGET.cpuMs && usage.peakMB <= TARGET.peakMB ? 'yes' : 'no'
    console.log(`| ${[what, usage.cpuMs, usage.peakMB, met, inAll?.cpuMs, inAll?.peakMB].join(' | ')} |`)
  }
}

async function main(): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), 'tacit-bench-'))
  try {
    const { listen, now } = await historyIn(flags.keep ?? scratch)
    if (flags.keep) cpSync(flags.keep, scratch, { recursive: true })
    await withRelay(dist, { home: join(scratch, 'relay'), listen, now }, () => measure(scratch, now))
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}

void main()
