/** `npm run bench:calendar`: reads large and hard calendars for four weeks, each run in a fresh process. */
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { InputError } from '../shared/errors.ts'
import { readCalendars } from '../src-main/calendar/index.ts'
import { measureFeed, medianFeed } from './calendar-feed.ts'
import { endlessCalendar, hardCalendar, WINDOW, workCalendar } from './calendar-files.ts'

const RUNS = 5

interface Measure {
  ms: number
  cpuMs: number
  peakMB: number
  stretches: number
  warnings: number
  refused: boolean
}

function measureInput(): Measure {
  const files = [{ name: 'bench.ics', bytes: readFileSync(0) }]
  const began = performance.now()
  const cpuBefore = process.cpuUsage()
  let found: ReturnType<typeof readCalendars> | undefined
  try {
    found = readCalendars(files, { ...WINDOW, zone: 'Europe/London', email: 'me@example.org' })
  } catch (error) {
    if (!(error instanceof InputError)) throw error
  }
  const cpu = process.cpuUsage(cpuBefore)
  return {
    ms: Math.round(performance.now() - began),
    cpuMs: Math.round((cpu.user + cpu.system) / 1000),
    peakMB: Math.round(process.resourceUsage().maxRSS / 1024),
    stretches: found ? found.busy.length + found.tentative.length : 0,
    warnings: found?.warnings.length ?? 0,
    refused: !found,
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

async function main(): Promise<void> {
  const small = median(workCalendar(10_000))
  const large = median(workCalendar(100_000))
  const endless = median(endlessCalendar())
  const hard = median(hardCalendar(5000))
  const crafted = median('BEGIN:VEVENT\r\n'.repeat(2_000_000))
  console.table({
    '10,000 events': small,
    '100,000 events': large,
    'an endless rule by the second': endless,
    '5,000 hard rules': hard,
    'two million BEGIN lines': crafted,
  })
  const feed = await medianFeed(workCalendar(10_000), RUNS)
  console.table({ 'a feed of 10,000 events, through the engine': feed })
  const targets: [string, boolean][] = [
    ['10,000 events in 1 s', small.ms <= 1000],
    ['ten times the events in ten times the time', large.ms <= 10 * small.ms],
    [
      'both read exactly, with no warning',
      [small, large].every((each) => !each.refused && each.warnings === 0),
    ],
    ['an endless rule in 1 s', endless.ms <= 1000],
    ['5,000 hard rules in 3 s', hard.ms <= 3000],
    ['two million BEGIN lines refused in 1 s', crafted.refused && crafted.ms <= 1000],
    ['the feed fetched and read in 1 s', feed.ms <= 1000 && feed.stretches === small.stretches],
    ['following the feed under 1% of a core', feed.followingPercent < 1],
  ]
  for (const [target, met] of targets) console.log(`${met ? 'met   ' : 'MISSED'} ${target}`)
  if (targets.some(([, met]) => !met)) process.exitCode = 1
}

if (process.argv.includes('--child')) console.log(JSON.stringify(measureInput()))
else if (process.argv.includes('--feed'))
  void measureFeed(process.argv[3]).then((each) => console.log(JSON.stringify(each)))
else void main()
