/** One plan's links: at most one to each peer, watched for silence and reopened when lost. */
import type { Attempt } from '../../shared/connection.ts'
import type { Link, Network } from '../network/network.ts'
import { Dialer, type Target } from './dialer.ts'
import { CONTROL_FRAME, decode, encode, type Message } from './messages.ts'
import type { Timing } from './timing.ts'

export type LinkEvent =
  | { type: 'up' | 'down' | 'unreachable' }
  | { type: 'message'; message: Message }
  /** The peer answered a hello with something other than a welcome. */
  | { type: 'turned-away'; message: Message }
  | { type: 'fault'; reason: string }

export interface LinkHandler {
  event(peer: string, event: LinkEvent): void
  /** A solver's frame. */
  data(peer: string, frame: Uint8Array): void
  /** Whether replacing a link now would break a run. */
  busy(): boolean
}

interface Open {
  link: Link
  silentTicks: number
  /** The last message of each type that was published on it. */
  published: Map<string, Uint8Array>
}

export class Links {
  private readonly open = new Map<string, Open>()
  private readonly dialers = new Map<string, Dialer>()
  private targets = new Map<string, Target>()

  constructor(
    private readonly network: Network,
    private readonly timing: Timing,
    private readonly handler: LinkHandler,
  ) {}

  peers(): string[] {
    return [...this.open.keys()]
  }

  to(peer: string): Link | undefined {
    return this.open.get(peer)?.link
  }

  attempts(peer: string): Attempt[] | undefined {
    return this.dialers.get(peer)?.attempts
  }

  /** Replaces the set of peers to dial when there is no link to them. */
  want(targets: Map<string, Target>): void {
    this.targets = targets
    for (const peer of new Set([...this.dialers.keys(), ...targets.keys()])) this.aim(peer)
  }

  /** Takes a link that the peer opened. It replaces an older one, which the peer has evidently lost. */
  welcome(link: Link): void {
    // When two hellos cross, both sides keep the link that the lower identity opened.
    if (this.dialers.get(link.peer)?.greeting && this.network.id < link.peer) return link.close()
    void link.send(encode({ type: 'welcome' }))
    this.adopt(link)
  }

  send(peer: string, message: Message): void {
    void this.to(peer)?.send(encode(message))
  }

  /** Sends each peer the message, unless it is the last of its type that their present link carried. */
  publish(peers: string[], message: Message): void {
    const frame = encode(message)
    for (const peer of peers) {
      const open = this.open.get(peer)
      const last = open?.published.get(message.type)
      if (!open || (last && Buffer.compare(last, frame) === 0)) continue
      open.published.set(message.type, frame)
      void open.link.send(frame)
    }
  }

  drop(peer: string): void {
    const open = this.open.get(peer)
    if (!open) return
    this.open.delete(peer)
    open.link.close()
    this.handler.event(peer, { type: 'down' })
    this.aim(peer)
  }

  tick(): void {
    for (const [peer, open] of this.open) {
      if (++open.silentTicks > this.timing.silentTicks) this.drop(peer)
      else this.dialers.get(peer)?.settled()
    }
  }

  close(): void {
    this.want(new Map())
    for (const peer of this.peers()) this.drop(peer)
  }

  /** A relayed link is replaced when a hole punch has opened a direct way and no run would break. */
  private improvable(peer: string): boolean {
    return this.to(peer)?.route === 'relay' && this.network.isDirect(peer) && !this.handler.busy()
  }

  private aim(peer: string): void {
    const target = this.targets.get(peer)
    if (!target) {
      this.dialers.get(peer)?.aim(undefined)
      this.dialers.delete(peer)
      return
    }
    const dialer = this.dialers.get(peer) ?? this.dialerFor(peer)
    this.dialers.set(peer, dialer)
    const replacing = this.open.has(peer) && (dialer.greeting || (target.eager && this.improvable(peer)))
    dialer.aim(replacing || !this.open.has(peer) ? target : undefined)
  }

  private dialerFor(peer: string): Dialer {
    return new Dialer(peer, this.network, this.timing, {
      stillWanted: (link) => !this.open.has(peer) || (link.route === 'direct' && this.improvable(peer)),
      failed: () => this.handler.event(peer, { type: 'unreachable' }),
      answered: (link, message) => {
        if (message.type === 'welcome') return this.adopt(link)
        link.close()
        this.handler.event(peer, { type: 'turned-away', message })
      },
    })
  }

  private adopt(link: Link): void {
    const { peer } = link
    this.drop(peer)
    this.dialers.get(peer)?.aim(undefined)
    const open: Open = { link, silentTicks: 0, published: new Map() }
    this.open.set(peer, open)
    this.handler.event(peer, { type: 'up' })
    link.listen({
      frame: (frame) => {
        open.silentTicks = 0
        if (frame[0] !== CONTROL_FRAME) return this.handler.data(peer, frame)
        const message = decode(frame)
        this.handler.event(
          peer,
          message ? { type: 'message', message } : { type: 'fault', reason: 'sent a malformed message' },
        )
      },
      closed: (fault) => {
        if (this.open.get(peer) !== open) return
        if (fault) this.handler.event(peer, { type: 'fault', reason: fault })
        this.drop(peer)
      },
    })
  }
}
