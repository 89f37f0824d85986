/** The worker behind a guest's page. It opens the plan of the page's link, and serves the API to the window. */
import '../../../shared/no-eval.ts'
import { messageOf } from '../../../shared/errors.ts'
import { appLinkOf, type FromWorker, type Start, type Stop, type ToWorker } from '../../../shared/api/page.ts'
import { serveApi, type ServedApi } from '../../engine/bridge.ts'
import type { Core } from '../../engine/core.ts'
import { parseInvitation, type Invitation } from '../../network/invitation.ts'
import { openEarly } from '../../platform/browser/transports.ts'
import { boardOf } from '../../session/records/keys.ts'
import { TakenOverError, type Database } from './database.ts'
import { startPageEngine } from './engine.ts'
import { lockPlan, openStorage } from './storage.ts'
import { PageStore } from './store.ts'

/** A tick that comes much too late shows that the page was suspended, and that its connection may be dead. */
const TICK_MS = 1_000
const SUSPENDED_MS = 5_000

class PageWorker {
  private database?: Database
  private core?: Core
  private served?: ServedApi
  private isLockedOut = false
  private hasStopped = false

  constructor(
    private readonly invitation: string,
    private readonly port: MessagePort,
  ) {
    port.onmessage = ({ data }: MessageEvent<ToWorker>) => {
      if (typeof data === 'string') this.served?.receive(data)
      else if (data.type === 'forget') this.attempt(this.forget())
      else if (this.isLockedOut) this.attempt(this.start(true))
    }
    this.attempt(this.start(false))
  }

  private attempt(work: Promise<void>): void {
    work.catch((error: unknown) => this.say({ type: 'stopped', cause: 'failed', detail: messageOf(error) }))
  }

  private say(message: FromWorker): void {
    this.port.postMessage(message)
  }

  private async start(takesOver: boolean): Promise<void> {
    const { invitation } = this
    let parsed: Invitation
    try {
      parsed = parseInvitation(invitation)
    } catch (error) {
      return this.say({ type: 'stopped', cause: 'bad-link', detail: messageOf(error) })
    }
    const name = `tacit-${boardOf({ id: parsed.plan, organiserPeer: parsed.organiserPeer })}`
    this.isLockedOut = false
    this.isLockedOut = !(await lockPlan(name, takesOver, () => this.stop('elsewhere')))
    if (this.isLockedOut) return this.say({ type: 'stopped', cause: 'elsewhere' })

    for (const { address } of parsed.relays.slice(0, 1)) openEarly(address)
    const storage = await openStorage(name, () => this.stop('storage-lost'))
    this.database = storage.database
    const failed = (error: unknown): void =>
      this.stop(error instanceof TakenOverError ? 'elsewhere' : 'storage-lost')
    const core = (this.core = await startPageEngine(new PageStore({ ...storage, failed })))
    this.served = serveApi(core, (text) => this.say(text))
    const { id } = await core.call('openInvitation', { invitation })
    this.say({ type: 'ready', plan: id, durable: storage.durable })
    whenWoken(() => void core.call('wake', {}).catch(() => undefined))
  }

  /** The board is told nothing, so an answer that was sent still counts. */
  private async forget(): Promise<void> {
    this.fallSilent()
    await this.database?.erase()
    this.say({ type: 'stopped', cause: 'forgotten' })
  }

  private stop(cause: Stop): void {
    if (this.hasStopped) return
    this.fallSilent()
    this.say({ type: 'stopped', cause })
  }

  /** With the database closed, every further write fails, and so nothing more is sent. */
  private fallSilent(): void {
    this.hasStopped = true
    this.served?.close()
    this.database?.close()
    void this.core?.close()
  }
}

function whenWoken(wake: () => void): void {
  let last = Date.now()
  setInterval(() => {
    if (Date.now() - last > SUSPENDED_MS) wake()
    last = Date.now()
  }, TICK_MS)
  addEventListener('online', wake)
}

addEventListener(
  'message',
  ({ data: { fragment, port } }: MessageEvent<Start>) => void new PageWorker(appLinkOf(fragment), port),
  { once: true },
)
