/** `tacit solve`: an XCSP problem, with all its agents on this machine. */
import { InvalidArgumentError, Option } from 'commander'
import { InputError } from '../../../shared/errors.ts'
import { serveAgent } from '../../dcop/agent.ts'
import { distribute } from '../../dcop/distribute.ts'
import { solveInProcesses } from '../../dcop/processes.ts'
import { PROTOCOLS, type Protocol } from '../../dcop/protocols.ts'
import type { Report } from '../../dcop/report.ts'
import { solveInMemory, type RunOptions } from '../../dcop/run.ts'
import { statedCost } from '../../dcop/units.ts'
import { readXcsp, XCSP_BYTES, type Instance } from '../../dcop/xcsp.ts'
import { readUserFile } from '../../platform/node/files.ts'
import { LOWEST_K0 } from '../../solver/psyncbb/index.ts'
import { interrupted, type Register } from './command.ts'
import { EXIT, type Output } from './output.ts'

interface Options {
  protocol: Protocol
  transport: 'memory' | 'libp2p'
  k0?: number
}

const AGENT_COMMAND = 'solve-agent'
const PROGRESS_MS = 2000

export const registerSolve: Register = (program, output) => {
  program
    .command('solve')
    .description('solve an XCSP problem with all its agents on this machine')
    .argument('<file>', 'XCSP 2.1 with unary and binary tables')
    .addOption(new Option('--protocol <name>', 'how to solve').choices(PROTOCOLS).default('sealed'))
    .addOption(
      new Option('--transport <name>', 'libp2p runs one process an agent')
        .choices(['memory', 'libp2p'])
        .default('memory'),
    )
    .option('--k0 <agent>', `the first agent who prunes under psyncbb (default: ${LOWEST_K0})`, readK0)
    .action(async (file: string, options: Options) => {
      if (options.k0 !== undefined && options.protocol !== 'psyncbb')
        throw new InputError('--k0: it applies only to --protocol psyncbb')
      const bytes = await readUserFile(file, XCSP_BYTES)
      try {
        const instance = readXcsp(bytes)
        for (const warning of instance.warnings) output.warn(`${file}: ${warning}`)
        showSolution(instance, await solve(instance, options, output), output)
      } catch (error) {
        throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error
      }
    })
  program.command(AGENT_COMMAND, { hidden: true }).action(serveAgent)
}

function readK0(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < LOWEST_K0)
    throw new InvalidArgumentError(`It must be a whole number from ${LOWEST_K0} up.`)
  return Number(text)
}

async function solve(
  instance: Instance,
  { protocol, transport, k0 }: Options,
  output: Output,
): Promise<Report> {
  const dcop = distribute(instance, protocol !== 'sealed')
  const stop = new AbortController()
  void interrupted().then(() => stop.abort())
  let fraction = 0
  const run: RunOptions = {
    k0,
    stop: stop.signal,
    onProgress: (estimate) => (fraction = Math.max(fraction, estimate)),
  }
  const timer = setInterval(() => {
    if (output.json) output.emit({ event: 'progress', phase: 'solving', fraction })
    else
      output.tell(`Searching, about ${Math.floor(100 * fraction)}% done. Ctrl-C stops with the best so far.`)
  }, PROGRESS_MS)
  try {
    if (transport === 'memory') return await solveInMemory(protocol, dcop, run)
    return await solveInProcesses(protocol, dcop, { ...run, command: [process.argv[1], AGENT_COMMAND] })
  } finally {
    clearInterval(timer)
  }
}

function showSolution(instance: Instance, { values, proven, stats }: Report, output: Output): void {
  const cost = values ? statedCost(instance, values) : Infinity
  if (!values || cost >= instance.ceiling) {
    if (!proven) throw new Error('Stopped before any solution was found')
    output.emit({ event: 'result', status: 'no-solution', meetings: [] }, 'There is no solution.')
    process.exitCode = EXIT.noSolution
    return
  }
  const assignment = instance.variables.map(
    ({ name, values: domain }, at) => [name, domain[values[at]]] as const,
  )
  output.emit(
    { event: 'result', status: 'solved', proven, cost, assignment: Object.fromEntries(assignment), stats },
    `${instance.sign < 0 ? 'Utility' : 'Cost'} ${cost} (${proven ? 'optimal' : 'the best so far, not proven'})`,
    ...assignment.map(([name, value]) => `  ${name} = ${value}`),
    `${stats.solveMs} ms, ${stats.rounds} rounds, ${stats.messages} messages, ${stats.bytes} bytes, ${stats.comparisons} comparisons`,
  )
}
