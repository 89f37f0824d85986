/** The window's end of the page's worker. */
import { RemoteApi } from '../../shared/api/bridge.ts'
import { messageOf } from '../../shared/errors.ts'
import { appLinkOf, seatIn, type FromWorker, type Stop, type ToWorker } from '../../shared/api/page.ts'
import { App } from '../app/state.svelte.ts'
import { browserShell } from '../host/browser.ts'

export class PageHost {
  /** Set once the engine runs, and kept when it stops, for what it last showed. */
  opened = $state.raw<{ app: App; plan: string }>()
  stopped = $state.raw<{ cause: Stop; detail?: string }>()
  /** Resolves when one of those two is set. */
  readonly answered: Promise<void>
  readonly appLink: string
  /** Who the link says that it is for. */
  readonly seat: string | undefined
  private readonly api = new RemoteApi(async (text) => this.send(text))
  private onForgotten: (() => void) | undefined

  constructor(
    private readonly port: MessagePort,
    fragment: string,
  ) {
    this.appLink = appLinkOf(fragment)
    this.seat = seatIn(fragment)
    this.answered = new Promise((resolve) => {
      port.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        if (typeof data === 'string') return this.api.receive(data)
        this.hear(data)
          .catch((error: unknown) => (this.stopped = { cause: 'failed', detail: messageOf(error) }))
          .then(() => resolve())
      }
    })
  }

  /** Takes the plan from the tab that has it. A tab that has lost it starts afresh first. */
  takeOver(): void {
    if (this.opened) location.reload()
    else this.send({ type: 'take-over' })
  }

  /** With `reopen`, the link is then opened as if for the first time. */
  forget(reopen = false): void {
    if (reopen) this.onForgotten = () => location.reload()
    this.send({ type: 'forget' })
  }

  private send(message: ToWorker): void {
    this.port.postMessage(message)
  }

  private async hear(message: Exclude<FromWorker, string>): Promise<void> {
    const { api } = this
    if (message.type === 'stopped') {
      if (message.cause === 'forgotten' && this.onForgotten) return this.onForgotten()
      this.stopped = message
      return
    }
    const page = { host: location.host, durable: message.durable, forget: this.forget.bind(this) }
    this.opened = { app: await App.start({ api, shell: await browserShell(api), page }), plan: message.plan }
    this.stopped = undefined
  }
}
