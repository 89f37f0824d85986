/** Holds a place at one relay for as long as it is wanted, through restarts of the relay and lost connections. */
import type { Connection, PeerId } from '@libp2p/interface'
import type { RelayAccess, RelayState } from '../../shared/connection.ts'
import { PING_MS } from './muxer.ts'
import { HANDSHAKE_MS, ignore, type Node } from './node.ts'
import { Deadlines, race } from './race.ts'
import { askAccess } from './relay-access.ts'

/** The part of libp2p's circuit transport that makes reservations, and renews them while a connection lasts. */
export interface ReservationStore {
  addRelay(relay: PeerId, type: 'configured'): Promise<unknown>
  hasReservation(relay: PeerId): boolean
}

const RETRY_MS = { first: 250, longest: 4_000, denied: 30_000 }
const ADDRESS_LEAD_MS = 500
/** A relay does no computing, so it is given up sooner than a peer. */
const SILENCE_MS = 3 * PING_MS

export class Reservation {
  state: RelayState['state'] = 'connecting'
  connection: Connection | undefined
  /** Settles when the latest try does. */
  private attempt: Promise<void>
  private trying = false
  private retryMs = RETRY_MS.first
  private timer: NodeJS.Timeout | undefined
  private stopped = false
  private readonly deadlines = new Deadlines()

  /** All of `accesses` lead to the same relay, perhaps at different addresses or with different tokens. */
  constructor(
    private accesses: RelayAccess[],
    private readonly node: Node,
    private readonly store: ReservationStore,
    private readonly onChange: () => void,
  ) {
    this.attempt = this.try()
  }

  /** Resolves when the relay has been tried with these. A place already held is kept. */
  async update(accesses: RelayAccess[]): Promise<void> {
    const changed = JSON.stringify(accesses) !== JSON.stringify(this.accesses)
    this.accesses = accesses
    await this.attempt.catch(ignore)
    if (changed) await this.ready().catch(ignore)
  }

  /** Resolves when the place is held, trying at once if need be. Rejects with the reason why it is not. */
  ready(): Promise<void> {
    if (!this.trying && this.state !== 'ready') this.attempt = this.try()
    return this.attempt
  }

  stop(): void {
    this.stopped = true
    clearTimeout(this.timer)
    this.deadlines.stop()
  }

  private try(): Promise<void> {
    clearTimeout(this.timer)
    this.trying = true
    const attempt = this.reserve()
    attempt.then(
      () => this.settle('ready'),
      (error) => this.settle(error instanceof DeniedError ? 'denied' : 'unreachable'),
    )
    return attempt
  }

  private async reserve(): Promise<void> {
    const connection = (this.connection = await this.connect())
    const tokens = [...new Set(this.accesses.flatMap(({ token }) => token ?? []))]
    await this.deadlines.within(HANDSHAKE_MS, async (signal) => {
      if (!(await askAccess(connection, tokens, signal))) throw new DeniedError('The relay refused the token')
      await this.store.addRelay(connection.remotePeer, 'configured')
    })
    connection.addEventListener('close', () => this.check())
  }

  private async connect(): Promise<Connection> {
    let failure: unknown
    const ways = [...new Set(this.accesses.map(({ address }) => address))].map((address) => ({
      headStartMs: ADDRESS_LEAD_MS,
      start: () =>
        this.node.connect(address, this.deadlines).catch((error) => Promise.reject((failure = error))),
    }))
    const connection = await race(ways, (late) => this.node.upkeep.drop(late))
    if (!connection) throw failure
    // libp2p sends circuits down the oldest connection to a relay, dead or not.
    this.node.dropOthers(connection)
    return connection
  }

  private check(): void {
    const { connection } = this
    if (this.state !== 'ready' || !connection) return
    const alive = connection.status === 'open' && this.node.upkeep.silentMs(connection) < SILENCE_MS
    this.settle(alive && this.store.hasReservation(connection.remotePeer) ? 'ready' : 'connecting')
  }

  private settle(state: RelayState['state']): void {
    if (this.stopped) return
    const changed = state !== this.state
    this.state = state
    this.trying = false
    clearTimeout(this.timer)
    if (state === 'ready') {
      this.retryMs = RETRY_MS.first
      this.timer = setTimeout(() => this.check(), PING_MS)
    } else {
      if (this.connection) this.node.upkeep.drop(this.connection)
      this.connection = undefined
      const waitMs = state === 'denied' ? RETRY_MS.denied : this.retryMs
      this.timer = setTimeout(() => void (this.attempt = this.try()), waitMs)
      this.retryMs = Math.min(2 * this.retryMs, RETRY_MS.longest)
    }
    if (changed) this.onChange()
  }
}

class DeniedError extends Error {
  override readonly name = 'DeniedError'
}
