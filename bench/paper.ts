/** Repeats the experiment of the paper's section 5.2. See docs/experiment.md. */
import '../src-main/platform/node/polyfills.ts'
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { Command, Option } from 'commander'
import { PROTOCOLS, type Protocol } from '../src-main/dcop/protocols.ts'
import { jobsOf, measure, warmUp, type Job, type Size } from './paper/measure.ts'
import { publish } from './paper/publish.ts'
import { appendRun, readRuns, writeRuns } from './paper/runs.ts'

const FULL: Size = {
  agents: 8,
  values: 8,
  highest: 10,
  densities: [0.1, 0.3, 0.5, 0.7, 0.9],
  problems: 3,
}
const QUICK: Size = { agents: 6, values: 4, highest: 10, densities: [0.1, 0.5, 0.9], problems: 2 }

const { quick, resume, only } = new Command('npm run bench:paper --')
  .option('--quick', 'a small size, written to .cache/experiment')
  .option('--resume', 'keep the saved runs, and measure only those that are missing')
  .addOption(
    new Option('--only <protocols...>', 'measure these, and keep the rest')
      .choices(PROTOCOLS)
      .default(PROTOCOLS),
  )
  .parse()
  .opts<{ quick?: true; resume?: true; only: Protocol[] }>()

async function main(): Promise<void> {
  const size = quick ? QUICK : FULL
  const folder = quick ? '.cache/experiment' : 'docs/experiment'
  const file = join(folder, 'runs.csv')
  mkdirSync(folder, { recursive: true })
  writeRuns(
    file,
    readRuns(file).filter(({ protocol }) => resume || !only.includes(protocol)),
  )
  const savedFor = (job: Job): ReturnType<typeof readRuns> =>
    readRuns(file).filter(({ density, seed }) => density === job.density && seed === job.seed)

  for (const protocol of only) {
    const jobs = jobsOf(protocol, size).filter(
      (job) => !savedFor(job).some((run) => run.protocol === protocol),
    )
    if (jobs.length > 0) await warmUp(protocol, size)
    for (const job of jobs) {
      const run = await measure(job, size)
      const name = `${protocol}, density ${job.density}, problem ${job.seed}`
      const other = savedFor(job).find(({ cost }) => cost !== run.cost)
      if (other)
        throw new Error(`${name}: the cost is ${run.cost}, but ${other.protocol} found ${other.cost}`)
      appendRun(file, run)
      console.log(`${name}: cost ${run.cost}, ${run.cpuMs} ms, ${run.messages} messages, ${run.bytes} bytes`)
    }
  }
  console.log(`\n${publish(readRuns(file), size, folder, quick ? undefined : 'docs/experiment.md')}`)
}

void main()
