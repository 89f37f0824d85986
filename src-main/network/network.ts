/** What sessions need of a network. libp2p provides it for users, and tests have one in memory. */
import {
  listAttempts,
  type Attempt,
  type RelayAccess,
  type RelayState,
  type Route,
} from '../../shared/api/routes.ts'

export const MAX_FRAME_BYTES = 1024 * 1024

export interface StreamListener {
  frame(frame: Uint8Array): void
  /** Called once, whichever side closed. `fault` is set if the peer broke framing: "sent an oversized frame". */
  closed(fault?: string): void
}

/** An encrypted, ordered stream of bounded frames to one authenticated peer. */
export interface Stream {
  readonly peer: string
  readonly route: Route
  /** Queues a frame in call order, and resolves when there is room for more or the stream has closed. Never rejects. */
  send(frame: Uint8Array): Promise<void>
  /** Sets or replaces the listener. Frames that came before the first are held for it. */
  listen(listener: StreamListener): void
  /** Sends what is queued, within a short deadline, and closes. No frame is delivered afterwards. */
  close(): void
}

export class UnreachableError extends Error {
  override readonly name = 'UnreachableError'
  constructor(readonly attempts: Attempt[]) {
    super(attempts.length === 0 ? 'No address is known' : `Tried ${listAttempts(attempts)}`)
  }
}

export function attemptsOf(error: unknown): Attempt[] {
  return error instanceof UnreachableError ? error.attempts : []
}

export type Service = 'trustee' | 'mail'

export interface Network {
  /** This peer's identity, as Noise proves it to others. */
  readonly id: string
  /** Where others may reach this peer, relay circuits included, without the trailing /p2p/<own id>. */
  addresses(): string[]
  /** Opens a new stream, directly if it can. Only `addresses` are contacted. Rejects with UnreachableError. */
  dial(peer: string, addresses: string[]): Promise<Stream>
  /** Opens a stream to the board keeper of a relay given to `setRelays`. Rejects with UnreachableError. */
  dialRelay(address: string): Promise<Stream>
  /** Opens a stream to any relay, about that service. Rejects with UnreachableError. */
  dialService(address: string, service: Service): Promise<Stream>
  /** After sleep: drops every connection, since any may be dead, and tries the relays now. */
  wake(): void
  /** Sets who receives streams that others open. */
  onStream(handler: (stream: Stream) => void): void
  /** Replaces the set of admitted peers: the only ones whose own addresses hole punching may dial. */
  setAdmitted(peers: string[]): void
  /** Replaces the set of relays to stay reachable through. Resolves when each was tried once; never rejects. */
  setRelays(relays: RelayAccess[]): Promise<void>
  relays(): RelayState[]
  /** Sets who is told when addresses() or relays() may have changed. */
  onChange(handler: () => void): void
  /** Lets closing streams flush, then closes everything. */
  stop(): Promise<void>
}

/** What an organiser chose to tell the local network. */
export interface Announcement {
  plan: string
  title: string
  organiser: string
}

export interface Sighting extends Announcement {
  peer: string
  addresses: string[]
}

/** mDNS. Listening contacts nobody, and nothing about this peer is sent unless it announces a plan. */
export interface Discovery {
  /** Replaces what this peer announces. */
  announce(announcements: Announcement[]): void
  sightings(): Sighting[]
  onChange(handler: () => void): void
  stop(): Promise<void>
}
