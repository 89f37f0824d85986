/** Keeps trying to open a link to one peer. */
import type { Attempt } from '../../shared/connection.ts'
import { UnreachableError, type Link, type Network } from '../network/network.ts'
import { onFirstMessage } from './greeting.ts'
import { encode, type Message } from './messages.ts'
import type { Timing } from './timing.ts'

export interface Target {
  addresses: string[]
  hello: Message
  /** Of two peers that both dial, one is eager and the other waits a moment, so that they seldom cross. */
  eager: boolean
  /** The plan is done, and this is only to hear of a re-plan. */
  resting: boolean
}

export interface DialerEvents {
  /** Asked once connected. False drops the new link unused. */
  stillWanted(link: Link): boolean
  answered(link: Link, answer: Message): void
  failed(): void
}

export class Dialer {
  /** What the last try met. */
  attempts: Attempt[] | undefined
  private target: Target | undefined
  private failures = 0
  private timer: NodeJS.Timeout | undefined
  private connecting = false
  private greeted: Link | undefined

  constructor(
    private readonly peer: string,
    private readonly network: Network,
    private readonly timing: Timing,
    private readonly events: DialerEvents,
  ) {}

  /** Whether a hello is on its way, or its answer. */
  get greeting(): boolean {
    return this.greeted !== undefined
  }

  /** Dials until it is aimed at nothing. New addresses, or the end of a rest, are tried at once. */
  aim(target: Target | undefined): void {
    const key = (each?: Target): string => JSON.stringify([each?.addresses, each?.resting])
    const changed = key(target) !== key(this.target)
    if (changed && target && this.target) this.failures = 0
    this.target = target
    if (!changed) return
    clearTimeout(this.timer)
    this.timer = undefined
    if (target) this.schedule()
    else this.greeted?.close()
  }

  /** A link has lasted, so the next loss is redialled promptly. One that breaks at once is not. */
  settled(): void {
    this.failures = 0
    this.attempts = undefined
  }

  private schedule(): void {
    if (!this.target || this.timer || this.connecting || this.greeted) return
    const { retryMs, slowestRetryMs, restingRetryMs, deferenceMs } = this.timing
    const slowest = this.target.resting ? restingRetryMs : slowestRetryMs
    const pause = this.failures === 0 ? 0 : Math.min(slowest, retryMs * 2 ** this.failures)
    this.timer = setTimeout(() => void this.dial(), pause + (this.target.eager ? 0 : deferenceMs))
  }

  private async dial(): Promise<void> {
    this.timer = undefined
    this.failures++
    this.connecting = true
    const link = await this.network.dial(this.peer, this.target?.addresses ?? []).catch((error: unknown) => {
      this.attempts = error instanceof UnreachableError ? error.attempts : []
      this.events.failed()
    })
    this.connecting = false
    if (link && this.target && this.events.stillWanted(link)) return this.greet(link, this.target.hello)
    link?.close()
    this.schedule()
  }

  private greet(link: Link, hello: Message): void {
    this.greeted = link
    void link.send(encode(hello))
    onFirstMessage(link, this.timing.greetingMs, (answer) => {
      this.greeted = undefined
      if (answer && this.target) this.events.answered(link, answer)
      else link.close()
      this.schedule()
    })
  }
}
