/**
 * Ends connections that are dead, unused, or a stranger's and too costly. It takes the place of libp2p's
 * monitor, which gives up on a peer after one late ping: here any byte is a sign of life, and time is counted in
 * ticks, so that a spell of our own computing or sleep is not held against anyone.
 */
import type { Connection, MultiaddrConnection } from '@libp2p/interface'
import { inBackground } from '#platform/runtime'
import { remoteIpOf } from '../address.ts'
import { greediest, sourceOf } from '../fair-share.ts'
import { PING_MS } from './muxer.ts'

/** What strangers' open connections may have sent between them, and so the most they can make us hold. */
export const STRANGER_BYTES = 8 * 1024 * 1024
export const MAX_STRANGERS = 128
/** A stream, or a chunk however small, takes more memory than its bytes on the wire, and is charged for it. */
const CHARGE = { stream: 16 * 1024, chunk: 128 }
const DEAD_TICKS = 12
const IDLE_TICKS = 6

export interface UpkeepPolicy {
  isStranger(connection: Connection): boolean
  /** Whether to keep a connection that carries no stream. */
  isWanted(connection: Connection): boolean
}

interface Watched {
  raw: MultiaddrConnection
  bytes: number
  silentTicks: number
  idleTicks: number
}

export class Upkeep {
  /** libp2p gives no way from a connection to its socket, but the two share one timeline object. */
  private readonly raws = new WeakMap<object, MultiaddrConnection>()
  private readonly watched = new Map<Connection, Watched>()
  private readonly timer = inBackground(setInterval(() => this.tick(), PING_MS))

  constructor(private readonly policy: UpkeepPolicy) {}

  onSocket(raw: MultiaddrConnection): void {
    this.raws.set(raw.timeline, raw)
  }

  onConnection(connection: Connection): void {
    const raw = this.raws.get(connection.timeline)
    // Unwatched, a stranger would have no limits. Should libp2p change, better that nothing connects.
    if (!raw) return connection.abort(new Error('libp2p no longer shows the socket of a connection'))
    if (connection.status !== 'open') return
    const watched = { raw, bytes: 0, silentTicks: 0, idleTicks: 0 }
    this.watched.set(connection, watched)
    raw.addEventListener('close', () => this.watched.delete(connection))
    raw.addEventListener('message', ({ data }) => {
      watched.silentTicks = 0
      if (!this.policy.isStranger(connection)) return
      watched.bytes += data.byteLength + CHARGE.chunk
      this.limitStrangers()
    })
    this.limitStrangers()
  }

  /** For how long, at least, nothing has come over the connection. */
  silentMs(connection: Connection): number {
    return Math.max(0, (this.watched.get(connection)?.silentTicks ?? 0) - 1) * PING_MS
  }

  /** Unlike Connection.abort, this writes nothing and so cannot throw. */
  drop(connection: Connection): void {
    this.watched.get(connection)?.raw.abort(new Error('The connection was dropped'))
    this.watched.delete(connection)
  }

  stop(): void {
    clearInterval(this.timer)
  }

  /** The greediest goes, or the oldest at the busiest address, so that someone who has just come to ask for a seat stays. */
  private limitStrangers(): void {
    const strangers = [...this.watched].filter(([connection]) => this.policy.isStranger(connection))
    if (strangers.length > MAX_STRANGERS) {
      const holdings = strangers.map(([connection]) => ({
        connection,
        amount: 1,
        source: sourceOf(remoteIpOf(connection)),
      }))
      this.drop(greediest(holdings).connection)
    }
    const costs = strangers.map(([{ streams }, { bytes }]) => bytes + streams.length * CHARGE.stream)
    if (costs.reduce((sum, cost) => sum + cost, 0) > STRANGER_BYTES)
      this.drop(strangers[costs.indexOf(Math.max(...costs))][0])
  }

  private tick(): void {
    for (const [connection, watched] of this.watched) {
      const used = connection.streams.length > 0 || this.policy.isWanted(connection)
      watched.idleTicks = used ? 0 : watched.idleTicks + 1
      if (++watched.silentTicks > DEAD_TICKS || watched.idleTicks > IDLE_TICKS) this.drop(connection)
    }
  }
}
