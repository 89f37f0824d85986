/** The main process's hold on the utility process. It passes the window's text along, and is a client itself. */
import { EventEmitter } from 'node:events'
import { join } from 'node:path'
import { utilityProcess, type UtilityProcess } from 'electron'
import type { Api } from '../../../shared/api/api.ts'
import { RemoteApi } from '../../../shared/api/bridge.ts'
import { messageOf } from '../../../shared/errors.ts'
import type { PlanView } from '../../../shared/api/views.ts'
import type { EngineOptions } from '../../engine/index.ts'
import type { FromEngine, ToEngine } from './channels.ts'
import { resolveProxy } from './proxy.ts'

const CLOSE_WITHIN_MS = 5_000
const STOPPED = 'The part of Tacit that talks to the others ended unexpectedly. What you saved is kept.'

interface Events {
  /** The API serves until `lost`. */
  ready: [api: Api, plans: PlanView[]]
  text: [text: string]
  /** Whether any command is under way. */
  busy: [busy: boolean]
  /** It could not start. */
  failed: [reason: string]
  lost: [reason: string]
}

export class EngineProcess extends EventEmitter<Events> {
  private child?: UtilityProcess
  private ready?: Promise<void>
  private closing = false

  constructor(private readonly options: () => Promise<EngineOptions>) {
    super()
  }

  /** Starts the engine unless it is running, so that a reload after a failure is another try. */
  open(): Promise<void> {
    this.ready ??= this.start().catch((error: unknown) => {
      this.ready = undefined
      if (!this.closing) this.emit('failed', messageOf(error))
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
    const api = new RemoteApi(async (text) => this.send(text))
    this.child = child
    child.once('spawn', () => this.post({ type: 'start', options }))
    // Unheard, a fatal error in the engine would be thrown here too. An exit always follows it.
    child.on('error', () => undefined)

    await new Promise<void>((resolve, reject) => {
      let running = false
      let failure = STOPPED
      child.on('message', (message: FromEngine) => {
        switch (message.type) {
          case 'text':
            this.emit('text', message.text)
            return api.receive(message.text)
          case 'resolve-proxy':
            return void resolveProxy(message.url)
              .then((value) => ({ value }))
              .catch((error: unknown) => ({ error: messageOf(error) }))
              .then((outcome) =>
                child.postMessage({ type: 'proxy', id: message.id, outcome } satisfies ToEngine),
              )
          case 'busy':
            return void this.emit('busy', message.busy)
          case 'failed':
            failure = message.message
            return this.post({ type: 'close' })
          case 'ready':
            running = true
            this.emit('ready', api, message.plans)
            return resolve()
        }
      })
      child.once('exit', () => {
        this.child = undefined
        api.lose(STOPPED)
        if (!running) return reject(new Error(failure))
        this.ready = undefined
        if (!this.closing) this.emit('lost', STOPPED)
      })
    })
  }
}
