/** The main process's hold on the utility process. It passes text along without reading it. */
import { join } from 'node:path'
import { utilityProcess, type UtilityProcess } from 'electron'
import type { EngineOptions } from '../engine.ts'
import type { FromEngine, ToEngine } from './channels.ts'

const CLOSE_WITHIN_MS = 5_000
const STOPPED = 'The part of Tacit that talks to the others ended unexpectedly. What you saved is kept.'

export interface EngineListener {
  text(text: string): void
  lost(reason: string): void
}

export class EngineProcess {
  private child?: UtilityProcess
  private ready?: Promise<void>
  private closing = false

  constructor(
    private readonly options: () => Promise<EngineOptions>,
    private readonly listener: EngineListener,
  ) {}

  /** Starts the engine unless it is running, so that a reload after a failure is another try. */
  open(): Promise<void> {
    this.ready ??= this.start().catch((error: unknown) => {
      this.ready = undefined
      throw error
    })
    return this.ready
  }

  send(text: string): void {
    if (!this.child) throw new Error(STOPPED)
    this.post({ type: 'text', text })
  }

  /** Lets the engine say goodbye to its peers and finish writing. */
  async close(): Promise<void> {
    this.closing = true
    const { child } = this
    if (!child) return
    this.post({ type: 'close' })
    await new Promise((resolve) => {
      child.once('exit', resolve)
      setTimeout(resolve, CLOSE_WITHIN_MS)
    })
    child.kill()
  }

  private post(message: ToEngine): void {
    this.child?.postMessage(message)
  }

  private async start(): Promise<void> {
    const options = await this.options()
    const child = utilityProcess.fork(join(__dirname, 'engine.cjs'), [], { serviceName: 'Tacit engine' })
    this.child = child
    child.once('spawn', () => this.post({ type: 'start', options }))
    // Unheard, a fatal error in the engine would be thrown here too. An exit always follows it.
    child.on('error', () => undefined)

    await new Promise<void>((resolve, reject) => {
      let running = false
      let failure = STOPPED
      child.on('message', (message: FromEngine) => {
        if (message.type === 'text') return this.listener.text(message.text)
        if (message.type === 'failed') {
          failure = message.message
          return this.post({ type: 'close' })
        }
        running = true
        resolve()
      })
      child.once('exit', () => {
        this.child = undefined
        if (!running) return reject(new Error(failure))
        this.ready = undefined
        if (!this.closing) this.listener.lost(STOPPED)
      })
    })
  }
}
