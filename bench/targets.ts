/** `npm run bench`: the solvers' targets, with one process a participant over libp2p and Noise on loopback. */
import '../src-main/polyfills.ts'
import { cpus } from 'node:os'
import { Command, InvalidArgumentError } from 'commander'
import { serveAgent } from '../src-main/dcop/agent.ts'
import { CASES, RATIOS, type Case } from './targets/cases.ts'
import type { Figures } from './targets/measure.ts'
import { servePeer } from './targets/peer.ts'
import { HEADING, judgeCase, judgeRatio, type Verdict } from './targets/report.ts'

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

async function measureAll(chosen: Case[], options: { runs: number; delay?: number }): Promise<void> {
  const tell = ({ line, missed }: Verdict): void => {
    console.log(line)
    if (missed) process.exitCode = 1
  }
  const machine = `Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0]?.model}`
  console.log(`Medians of ${options.runs} seeded problems, each in new processes. ${machine}.\n\n${HEADING}`)
  const measured = new Map<string, Figures[]>()
  for (const each of chosen.length > 0 ? chosen : CASES.filter(({ slow }) => !slow)) {
    const delayMs = options.delay ?? each.delayMs ?? 0
    const runs: Figures[] = []
    for (let seed = 1; seed <= options.runs; seed++) runs.push(await each.measure(seed, delayMs))
    measured.set(each.name, runs)
    tell(judgeCase(each, runs, delayMs))
  }
  console.log()
  for (const ratio of RATIOS) {
    const [over, under] = [measured.get(ratio.of), measured.get(ratio.to)]
    if (over && under) tell(judgeRatio(ratio, over, under))
  }
}

const listing = CASES.map(({ name, about, slow, delayMs }) =>
  [`  ${name.padEnd(16)}${about}`, delayMs && `${2 * delayMs} ms round trip`, slow && 'only when named']
    .filter(Boolean)
    .join('; '),
)

const program = new Command('npm run bench --')
  .argument('[cases...]', 'names or their first words, such as "two scale"', addCases)
  .option('--runs <N>', 'problems for each case', wholeNumberFrom(1), 5)
  .option('--delay <MS>', 'delays every link each way: 20 makes a round trip of 40 ms', wholeNumberFrom(0))
  .addHelpText('after', `\nCases:\n${listing.join('\n')}`)
  .action((chosen: Case[] | undefined, options) => measureAll(chosen ?? [], options))
program.command('peer', { hidden: true }).action(servePeer)
program.command('agent', { hidden: true }).action(serveAgent)
void program.parseAsync()
