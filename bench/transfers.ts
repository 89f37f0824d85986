/**
 * `npm run bench:transfers -- [WORDS...]`: the back ends with nothing around them. It measures
 * each k of SoftSpokenOT, one meeting, and each operation of a search. WORDS pick the rows that hold them all.
 */
import { joinAdditive } from '../src-main/solver/mpc/additive/additive.ts'
import { joinReplicated } from '../src-main/solver/mpc/replicated/replicated.ts'
import { measure, serveHolder, type Figures, type Job, type Line } from './transfers/holders.ts'
import { oneMeeting, onShares, OPERATIONS, transfers } from './transfers/jobs.ts'

const RUNS = 3
const LINES = {
  loopback: { delayMs: 0, bitsPerSecond: Infinity },
  '20 Mbit/s': { delayMs: 0, bitsPerSecond: 20e6 },
  '40 ms round trip': { delayMs: 20, bitsPerSecond: Infinity },
} satisfies Record<string, Line>

interface Case {
  name: string
  holders: number
  job: Job
  lines: (keyof typeof LINES)[]
}

const CASES: Case[] = [
  ...[2 ** 14, 2 ** 20].flatMap((count) =>
    ([2, 4, 8] as const).map((k): Case => ({
      name: `${count} OTs each way, k=${k}`,
      holders: 2,
      job: transfers(k, count),
      lines: ['loopback', '20 Mbit/s'],
    })),
  ),
  ...[2, 3, 5, 8].map((holders): Case => ({
    name: `one meeting, ${holders} additive`,
    holders,
    job: onShares(joinAdditive, oneMeeting),
    lines: holders <= 3 ? ['loopback', '40 ms round trip'] : ['loopback'],
  })),
  ...Object.entries(OPERATIONS).flatMap(([name, work]): Case[] => [
    { name: `${name}, 2 additive`, holders: 2, job: onShares(joinAdditive, work), lines: ['loopback'] },
    { name: `${name}, 3 additive`, holders: 3, job: onShares(joinAdditive, work), lines: ['loopback'] },
    { name: `${name}, 3 replicated`, holders: 3, job: onShares(joinReplicated, work), lines: ['loopback'] },
  ]),
]

async function measureAll(words: string[]): Promise<void> {
  const rows = CASES.flatMap((each) => each.lines.map((line) => ({ ...each, line }))).filter(
    ({ name, line }) => words.every((word) => `${name} ${line}`.includes(word)),
  )
  if (rows.length === 0) throw new Error(`No row has ${words.map((word) => `"${word}"`).join(' and ')} in it`)
  console.log(`Medians of ${RUNS} runs, each in new processes and with its setup.\n`)
  console.log('| Case | Line | Time (ms) | CPU of all (ms) | Rounds | Sent (MB) | Peak memory (MB) |')
  console.log('| --- | --- | --: | --: | --: | --: | --: |')
  for (const { name, holders, line } of rows) {
    const runs: Figures[] = []
    while (runs.length < RUNS) runs.push(await measure(name, holders, LINES[line]))
    const median = (figure: keyof Figures): number =>
      runs.map((run) => run[figure]).sort((a, b) => a - b)[RUNS >> 1]
    const times = [median('ms'), median('cpuMs'), median('rounds')].map(Math.round)
    const sizes = [(median('bytes') / 1e6).toFixed(2), Math.round(median('peakRss') / 1e6)]
    console.log(`| ${[name, line, ...times, ...sizes].join(' | ')} |`)
  }
}

if (process.argv[2] === 'holder')
  void serveHolder(Object.fromEntries(CASES.map(({ name, job }) => [name, job])))
else void measureAll(process.argv.slice(2))
