/** One process an agent, over libp2p with Noise on loopback. */
import { fork } from 'node:child_process'
import { InputError } from '../../shared/errors.ts'
import type { MeshContact } from './mesh.ts'
import type { AgentPart, FromAgent, Job, ToAgent } from './agent.ts'
import type { Dcop } from './dcop.ts'
import type { Protocol } from './protocols.ts'
import { combine, type Report } from './report.ts'
import type { RunOptions } from './run.ts'

export interface ProcessOptions extends RunOptions {
  /** A script and its arguments, which together call serveAgent. */
  command: string[]
  /** Delays every stream, one way. */
  delayMs?: number
}

export interface ProcessReport extends Report {
  /** Of the largest agent, in bytes. */
  peakRss: number
}

interface AgentProcess {
  tell(message: ToAgent): void
  /** The agent's next answer. */
  answer(): Promise<unknown>
  end(): Promise<unknown>
}

export async function solveInProcesses(
  protocol: Protocol,
  { problem, costs }: Dcop,
  options: ProcessOptions,
): Promise<ProcessReport> {
  const { k0, delayMs, stop } = options
  const failure = Promise.withResolvers<never>()
  const agents = costs.map((_, party) => startAgent(party, options, failure.reject))
  const answers = <Answer>(): Promise<Answer[]> =>
    Promise.race([failure.promise, Promise.all(agents.map((agent) => agent.answer() as Promise<Answer>))])
  const step = <Answer>(order: (party: number) => unknown): Promise<Answer[]> => {
    agents.forEach((agent, party) => agent.tell({ order: order(party) }))
    return answers()
  }
  const stopAll = (): void => agents.forEach((agent) => agent.tell({ stop: true }))

  try {
    await answers()
    const contacts = await step<MeshContact>((party): Job => ({
      protocol,
      k0,
      problem,
      own: costs[party],
      delayMs,
    }))
    await step(() => contacts)
    if (stop?.aborted) stopAll()
    stop?.addEventListener('abort', stopAll)
    const start = performance.now()
    const parts = await step<AgentPart>(() => 'solve')
    const report = combine(problem, parts, performance.now() - start)
    return { ...report, peakRss: Math.max(...parts.map(({ peakRss }) => peakRss)) }
  } finally {
    stop?.removeEventListener('abort', stopAll)
    await Promise.all(agents.map((agent) => agent.end()))
  }
}

function startAgent(
  party: number,
  { command, onProgress }: ProcessOptions,
  fail: (error: Error) => void,
): AgentProcess {
  const child = fork(command[0], command.slice(1), {
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  })
  let answered: (answer: unknown) => void
  child.on('message', (message: FromAgent) => {
    if ('answer' in message) answered(message.answer)
    else if ('progress' in message) onProgress?.(message.progress)
    else fail(message.badInput ? new InputError(message.error) : new Error(message.error))
  })
  child.on('error', fail)
  const closed = new Promise((resolve) => child.on('close', resolve))
  child.on('exit', (status, signal) =>
    fail(new Error(`Party ${party + 1} left (${signal ?? `status ${status}`})`)),
  )
  return {
    // A failure to send shows as the agent's exit.
    tell: (message) => child.send(message, () => undefined),
    answer: () => new Promise((resolve) => (answered = resolve)),
    // Either all have answered or the run has failed, so there is nothing left to deliver.
    end() {
      child.kill('SIGKILL')
      return closed
    },
  }
}
