/** `npm run bench`: the solvers' targets, with one process a participant over libp2p and Noise on loopback. */
import '../src-main/platform/node/polyfills.ts'
import { cpus } from 'node:os'
import { Command, InvalidArgumentError } from 'commander'
import { build } from 'esbuild'
import { NEVER_LOADED } from '../scripts/never-loaded.ts'
import { CASES, NEAR, RATIOS, type Case } from './targets/cases.ts'
import { FIXED_FAMILIES, judgeQuality, QUALITY_HEADING } from './targets/fixed.ts'
import type { Figures } from './targets/measure.ts'
import { describeDistance, HEADING, judgeCase, judgeRatio } from './targets/report.ts'
import type { Verdict } from './targets/verdict.ts'

const wholeNumberFrom = (least: number) => (text: string) => {
  if (!/^\d+$/.test(text) || Number(text) < least)
    throw new InvalidArgumentError(`It must be a whole number from ${least} up.`)
  return Number(text)
}

/** "scale" stands for every case that begins "scale-". */
function addCases(name: string, chosen: Case[] = []): Case[] {
  const exact = CASES.filter((each) => each.name === name)
  const named = exact.length > 0 ? exact : CASES.filter((each) => each.name.startsWith(`${name}-`))
  if (named.length === 0) throw new InvalidArgumentError('There is no such case. --help lists them.')
  return [...chosen, ...named]
}

interface Options {
  runs: number
  delay?: number
  bandwidth?: number
  quality?: number
}

function tell({ line, missed }: Verdict): void {
  console.log(line)
  if (missed) process.exitCode = 1
}

async function judgeFixedSearch(chosen: Case[], plans: number): Promise<void> {
  console.log(QUALITY_HEADING)
  for (const family of FIXED_FAMILIES)
    if (chosen.length === 0 || chosen.some(({ name }) => name === `fixed-${family.name}`))
      tell(await judgeQuality(family, plans))
}

/** Bundles what each participant's process runs, as the product is bundled, and returns that script. */
async function bundle(): Promise<string> {
  const outfile = '.cache/bench/participant.cjs'
  await build({
    entryPoints: ['bench/targets/participant.ts'],
    outfile,
    bundle: true,
    platform: 'node',
    external: NEVER_LOADED,
    logLevel: 'warning',
  })
  return outfile
}

async function measureAll(chosen: Case[], options: Options): Promise<void> {
  const machine = `Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0]?.model}`
  console.log(`Medians of ${options.runs} seeded problems, each in new processes. ${machine}.\n\n${HEADING}`)
  const measured = new Map<string, Figures[]>()
  const script = await bundle()
  for (const each of chosen.length > 0 ? chosen : CASES.filter(({ slow }) => !slow)) {
    const { delayMs, megabits } = each.distance ?? NEAR
    const distance = { delayMs: options.delay ?? delayMs, megabits: options.bandwidth ?? megabits }
    const runs: Figures[] = []
    for (let seed = 1; seed <= options.runs; seed++)
      runs.push(await each.measure(seed, { script, ...distance }))
    measured.set(each.name, runs)
    tell(judgeCase(each, runs, distance))
  }
  console.log()
  for (const ratio of RATIOS) {
    const over = measured.get(ratio.of)
    const under = measured.get(ratio.to)
    if (over && under) tell(judgeRatio(ratio, over, under))
  }
}

const listing = CASES.map(({ name, about, slow, distance = NEAR }) =>
  [`  ${name.padEnd(20)}${about}`, ...describeDistance(distance), ...(slow ? ['only when named'] : [])].join(
    '; ',
  ),
)

const program = new Command('npm run bench --')
  .argument('[cases...]', 'names or their first words, such as "two scale"', addCases)
  .option('--runs <N>', 'problems for each case', wholeNumberFrom(1), 5)
  .option('--delay <MS>', 'delays every link each way: 20 makes a round trip of 40 ms', wholeNumberFrom(0))
  .option('--bandwidth <MBIT>', "limits each participant's uplink, in a plan", wholeNumberFrom(1))
  .option('--quality <N>', 'counts how often the fixed search finds the best of N plans', wholeNumberFrom(1))
  .addHelpText('after', `\nCases:\n${listing.join('\n')}`)
  .action((chosen: Case[] | undefined, options) =>
    options.quality ? judgeFixedSearch(chosen ?? [], options.quality) : measureAll(chosen ?? [], options),
  )
void program.parseAsync()
