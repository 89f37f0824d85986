/** One agent in a process of its own. Its parent gives it the public problem and its own costs, nothing more. */
import { readFileSync } from 'node:fs'
import { InputError, messageOf } from '../../shared/errors.ts'
import type { Costs, Problem } from '../../shared/answers/problem.ts'
import { startMeshNode, type MeshContact } from './mesh.ts'
import { solverFor, type Protocol } from './protocols.ts'
import type { Part } from './report.ts'

export interface Job {
  protocol: Protocol
  k0?: number
  problem: Problem
  own: Costs
  delayMs?: number
}

export interface AgentPart extends Part {
  /** In bytes. */
  peakRss: number
}

export type ToAgent = { order: unknown } | { stop: true }
export type FromAgent = { answer: unknown } | { progress: number } | { error: string; badInput: boolean }

/** Each report wakes the parent, which shows far fewer. */
const PROGRESS_GAP_MS = 250

/** Takes the steps of solveInProcesses, answering each and then waiting for the next order. */
export async function serveAgent(): Promise<void> {
  if (!process.send) throw new InputError('An agent is started by "tacit solve --transport libp2p"')
  const tell = (message: FromAgent): void => void process.send?.(message, () => undefined)
  const stop = new AbortController()
  let obey: (order: unknown) => void
  const step = <Order>(answer: unknown): Promise<Order> =>
    new Promise((resolve) => {
      obey = resolve as typeof obey
      tell({ answer })
    })
  process.on('message', (message: ToAgent) => ('stop' in message ? stop.abort() : obey(message.order)))
  process.on('disconnect', () => process.exit())
  // Ctrl-C reaches the whole process group. The parent turns it into a stop.
  process.on('SIGINT', () => undefined)

  try {
    const { protocol, k0, problem, own, delayMs } = await step<Job>('started')
    const node = await startMeshNode({ oneWayMs: delayMs })
    const channel = await node.connect(await step<MeshContact[]>(node.contact))
    await step('connected')
    let told = -Infinity
    const onProgress = (progress: number): void => {
      if (performance.now() - told < PROGRESS_GAP_MS) return
      told = performance.now()
      tell({ progress })
    }
    const outcome = await solverFor(protocol, k0)(channel, problem, own, { stop: stop.signal, onProgress })
    await step({ outcome, traffic: channel.traffic, peakRss: peakRss() } satisfies AgentPart)
  } catch (error) {
    tell({ error: messageOf(error), badInput: error instanceof InputError })
  }
}

/** On Linux, maxRSS starts from the size of the parent, so the kernel's figure for this program comes first. */
export function peakRss(): number {
  const status = process.platform === 'linux' ? readFileSync('/proc/self/status', 'utf8') : ''
  return 1024 * Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS)
}
