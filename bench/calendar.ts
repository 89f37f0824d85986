/** `npm run bench:calendar`: reads large and hard calendars for four weeks, each run in a fresh process. */
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { readCalendars } from '../src-main/calendar/index.ts'
import { endlessCalendar, hardCalendar, WINDOW, workCalendar } from './calendar-files.ts'

const RUNS = 5

interface Measure {
  ms: number
  cpuMs: number
  peakMB: number
  stretches: number
  warnings: number
}

function measureInput(): Measure {
  const files = [{ name: 'bench.ics', bytes: readFileSync(0) }]
  const [began, cpuBefore] = [performance.now(), process.cpuUsage()]
  const found = readCalendars(files, { ...WINDOW, zone: 'Europe/London', email: 'me@example.org' })
  const cpu = process.cpuUsage(cpuBefore)
  return {
    ms: Math.round(performance.now() - began),
    cpuMs: Math.round((cpu.user + cpu.system) / 1000),
    peakMB: Math.round(process.resourceUsage().maxRSS / 1024),
    stretches: found.busy.length + found.tentative.length,
    warnings: found.warnings.length,
  }
}

function median(input: string): Measure & { fileMB: number } {
  const runs = Array.from({ length: RUNS }, () => {
    const output = execFileSync(process.execPath, [process.argv[1], '--child'], { input, encoding: 'utf8' })
    return JSON.parse(output) as Measure
  })
  return {
    fileMB: Number((input.length / 2 ** 20).toFixed(1)),
    ...runs.sort((a, b) => a.ms - b.ms)[RUNS >> 1],
  }
}

function main(): void {
  const [small, large] = [median(workCalendar(10_000)), median(workCalendar(100_000))]
  const [endless, hard] = [median(endlessCalendar()), median(hardCalendar(5000))]
  console.table({
    '10,000 events': small,
    '100,000 events': large,
    'an endless rule by the second': endless,
    '5,000 hard rules': hard,
  })
  const targets: [string, boolean][] = [
    ['10,000 events in 1 s', small.ms <= 1000],
    ['ten times the events in ten times the time', large.ms <= 10 * small.ms],
    ['both read exactly, with no warning', small.warnings + large.warnings === 0],
    ['an endless rule in 1 s', endless.ms <= 1000],
    ['5,000 hard rules in 3 s', hard.ms <= 3000],
  ]
  for (const [target, met] of targets) console.log(`${met ? 'met   ' : 'MISSED'} ${target}`)
  if (targets.some(([, met]) => !met)) process.exitCode = 1
}

if (process.argv.includes('--child')) console.log(JSON.stringify(measureInput()))
else main()
