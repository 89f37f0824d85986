/** The streams between a plan's runners: at most one to each, watched for silence and reopened while they are wanted. */
import type { Attempt } from '../../../shared/api/routes.ts'
import { attemptsOf, type Stream, type Network } from '../../network/network.ts'
import { greet } from './greeting.ts'
import { CONTROL_FRAME, decode, encode, type Message } from '../model/messages.ts'
import { Retry } from './retry.ts'
import type { Timing } from '../rules/timing.ts'

export interface StreamHandler {
  up(peer: string): void
  down(peer: string): void
  unreachable(): void
  message(peer: string, message: Message): void
  /** A solver's frame. */
  data(peer: string, frame: Uint8Array): void
  fault(peer: string, reason: string): void
  /** Comes only while there is a stream. */
  tick(): void
  /** Whether it is for this side to dial. */
  dialsFirst(peer: string): boolean
}

interface Open {
  stream: Stream
  silentTicks: number
}

interface Target {
  addresses: string[]
  retry: Retry
  attempts?: Attempt[]
  /** A hello is on its way, or its answer. */
  greeting?: Stream
}

export class RunnerStreams {
  private readonly open = new Map<string, Open>()
  private readonly targets = new Map<string, Target>()
  private ticker: NodeJS.Timeout | undefined

  constructor(
    private readonly plan: string,
    private readonly network: Network,
    private readonly timing: Timing,
    private readonly handler: StreamHandler,
  ) {}

  to(peer: string): Stream | undefined {
    return this.open.get(peer)?.stream
  }

  /** Defined while a peer that is wanted has fallen silent, or cannot be reached. */
  attempts(peer: string): Attempt[] | undefined {
    return this.targets.get(peer)?.attempts
  }

  /** Replaces the set of peers to dial when there is no stream to them, each with its addresses. */
  want(wanted: Map<string, string[]>): void {
    for (const [peer, { retry, greeting }] of this.targets) {
      if (wanted.has(peer)) continue
      this.targets.delete(peer)
      retry.want(undefined)
      greeting?.close()
    }
    for (const [peer, addresses] of wanted) {
      const retry = (): Retry =>
        new Retry(
          this.timing,
          () => this.dial(peer),
          () => this.scheduleDial(peer),
        )
      const target = this.targets.get(peer) ?? { addresses, retry: retry() }
      this.targets.set(peer, target)
      if (target.addresses.join() !== addresses.join()) target.retry.hurry()
      target.addresses = addresses
      this.scheduleDial(peer)
    }
  }

  /** Takes a stream that the peer opened. It replaces an older one, which the peer has evidently lost. */
  welcome(stream: Stream): void {
    // When two hellos cross, both sides keep the stream that the lower identity opened.
    if (this.targets.get(stream.peer)?.greeting && this.network.id < stream.peer) return stream.close()
    void stream.send(encode({ type: 'welcome' }))
    this.adopt(stream)
  }

  send(peer: string, message: Message): void {
    void this.to(peer)?.send(encode(message))
  }

  drop(peer: string): void {
    const open = this.open.get(peer)
    if (!open) return
    this.open.delete(peer)
    open.stream.close()
    if (this.open.size === 0) {
      clearInterval(this.ticker)
      this.ticker = undefined
    }
    this.handler.down(peer)
    this.scheduleDial(peer)
  }

  /** Both dial, since a firewall may let only one through. One waits a moment, so that they seldom cross. */
  private scheduleDial(peer: string): void {
    const firstMs = this.handler.dialsFirst(peer) ? 0 : this.timing.deferenceMs
    this.targets.get(peer)?.retry.want(this.open.has(peer) ? undefined : { firstMs })
  }

  private async dial(peer: string): Promise<void> {
    const target = this.targets.get(peer)
    if (!target) return
    const stream = await this.network.dial(peer, target.addresses).catch((error: unknown) => {
      target.attempts = attemptsOf(error)
      this.handler.unreachable()
    })
    if (!stream || this.open.has(peer) || this.targets.get(peer) !== target) return stream?.close()
    target.greeting = stream
    await greet(stream, { type: 'hello', plan: this.plan }, this.timing.greetingMs, (frame) => {
      target.greeting = undefined
      if (frame && decode(frame)?.type === 'welcome') this.adopt(stream)
      else stream.close()
    })
  }

  private adopt(stream: Stream): void {
    const { peer } = stream
    this.drop(peer)
    const open: Open = { stream, silentTicks: 0 }
    this.open.set(peer, open)
    this.ticker ??= setInterval(() => this.tick(), this.timing.tickMs)
    const target = this.targets.get(peer)
    if (target) target.attempts = undefined
    this.scheduleDial(peer)
    this.handler.up(peer)
    stream.listen({
      frame: (frame) => {
        if (this.open.get(peer) !== open) return
        open.silentTicks = 0
        if (frame[0] !== CONTROL_FRAME) return this.handler.data(peer, frame)
        const message = decode(frame)
        if (message) this.handler.message(peer, message)
        else this.handler.fault(peer, 'sent a malformed message')
      },
      closed: (fault) => {
        if (this.open.get(peer) !== open) return
        if (fault) this.handler.fault(peer, fault)
        this.drop(peer)
      },
    })
  }

  private tick(): void {
    for (const [peer, open] of this.open) {
      if (++open.silentTicks <= this.timing.silentTicks) continue
      const target = this.targets.get(peer)
      if (target) target.attempts = []
      this.drop(peer)
    }
    this.handler.tick()
  }
}
