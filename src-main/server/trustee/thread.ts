/** A trustee computes, and a relay must not wait for that. So the trustee has a thread of its own. */
import { once } from 'node:events'
import { parentPort, Worker, workerData } from 'node:worker_threads'
import { messageOf } from '../../../shared/errors.ts'
import type { TrusteeIdentity, TrusteeReply } from '../../network/trustees.ts'
import type { Entrusting, TrusteeDesk } from '../relay/trustee-desk.ts'
import { startTrustee, type TrusteeOptions } from './start.ts'

type Question = { id: number; request?: Entrusting } | 'stop'
type Report = { id: number; state: TrusteeReply['state'] } | { warning: string } | 'started'

/** A thread that takes longer to say how it is counts as failing. */
const ANSWER_MS = { state: 10_000, entrust: 60_000 }
const RESTART_MS = 5_000

/** The thread's side. */
export async function runTrusteeThread(): Promise<void> {
  const report = (message: Report): void => parentPort?.postMessage(message)
  const { trustee, stop } = await startTrustee(workerData as TrusteeOptions, (warning) => report({ warning }))
  const answer = async (question: Question): Promise<void> => {
    if (question === 'stop') return stop().then(() => process.exit())
    const { id, request } = question
    report({ id, state: await (request ? trustee.entrust(request) : trustee.state()) })
  }
  parentPort?.on('message', (question: Question) => void answer(question))
  report('started')
}

/** The relay's side. A thread that fails is started again, and meanwhile the relay goes on. */
export class TrusteeThread implements TrusteeDesk {
  private worker: Worker | undefined
  private started = Promise.withResolvers<undefined>()
  private readonly answers = new Map<number, (state: TrusteeReply['state']) => void>()
  private questions = 0
  private restart: NodeJS.Timeout | undefined

  /** `program` is a file that calls `runTrusteeThread` when it is run as a thread. */
  constructor(
    readonly identity: TrusteeIdentity,
    private readonly program: string,
    private readonly warn: (message: string) => void,
  ) {}

  /** Rejects if the trustee cannot start. */
  async start(options: TrusteeOptions): Promise<void> {
    const worker = (this.worker = new Worker(this.program, { workerData: options }))
    const failed = Promise.withResolvers<never>()
    worker.on('message', (report: Report) => {
      if (report === 'started') this.started.resolve(undefined)
      else if ('warning' in report) this.warn(report.warning)
      else this.answers.get(report.id)?.(report.state)
    })
    worker.on('error', (error) => {
      this.warn(`The trustee has stopped: ${messageOf(error)}`)
      failed.reject(error)
    })
    worker.on('exit', () => {
      if (this.worker !== worker) return
      this.worker = undefined
      this.started = Promise.withResolvers()
      for (const answer of this.answers.values()) answer('failing')
      this.restart = setTimeout(() => void this.start(options).catch(() => undefined), RESTART_MS)
    })
    await Promise.race([this.started.promise, failed.promise])
  }

  async state(): Promise<'ready' | 'full' | 'failing'> {
    const state = await this.ask(ANSWER_MS.state)
    return state === 'ready' || state === 'full' ? state : 'failing'
  }

  entrust(request: Entrusting): Promise<TrusteeReply['state']> {
    return this.ask(ANSWER_MS.entrust, request)
  }

  async stop(): Promise<void> {
    const { worker } = this
    this.worker = undefined
    clearTimeout(this.restart)
    if (!worker) return
    worker.postMessage('stop' satisfies Question)
    await once(worker, 'exit', { signal: AbortSignal.timeout(RESTART_MS) }).catch(() => worker.terminate())
  }

  private async ask(limitMs: number, request?: Entrusting): Promise<TrusteeReply['state']> {
    const id = this.questions++
    const { promise, resolve } = Promise.withResolvers<TrusteeReply['state']>()
    const deadline = setTimeout(resolve, limitMs, 'failing').unref()
    this.answers.set(id, resolve)
    void this.started.promise.then(
      () => this.answers.has(id) && this.worker?.postMessage({ id, request } satisfies Question),
    )
    const state = await promise
    clearTimeout(deadline)
    this.answers.delete(id)
    return state
  }
}
