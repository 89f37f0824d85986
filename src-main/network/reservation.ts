/** Holds a reservation at one relay for as long as it is wanted, through restarts of the relay and lost connections. */
import { randomBytes } from '#platform/crypto'
import type { Connection, PeerId } from '@libp2p/interface'
import type { RelayAccess, RelayState } from '../../shared/api/routes.ts'
import { PING_MS } from './workarounds/muxer.ts'
import { HANDSHAKE_MS, ignore, type Node } from './node.ts'
import { openStream } from './open-stream.ts'
import { AttemptError, hasOutcome } from './outcome.ts'
import { MAX_BOARD_STREAMS } from './protocols.ts'
import { Deadlines, race } from './race.ts'
import { askAccess, isGranted, MAX_TICKETS, refusalOf, type Admission } from './relay-access.ts'
import type { FramedStream } from './framed-stream.ts'

/** The part of libp2p's circuit transport that makes reservations, and renews them while a connection lasts. */
export interface ReservationStore {
  addRelay(relay: PeerId, type: 'configured'): Promise<unknown>
  hasReservation(relay: PeerId): boolean
}

const RETRY_MS = { first: 250, longest: 30_000, denied: 120_000 }
/** A reservation that is lost sooner counts as a failure, or a relay that drops each peer would be tried without pause. */
const STEADY_MS = 1_000
const ADDRESS_LEAD_MS = 500
/** A relay does no computing, so it is given up sooner than a peer. */
const SILENCE_MS = 3 * PING_MS

export class Reservation {
  state: RelayState['state'] = 'connecting'
  connection: Connection | undefined
  /** The relay's latest answer. */
  access: Admission | undefined
  /** Why the latest try failed. */
  failure: unknown
  /** Settles when the latest try does. */
  private attempt: Promise<void>
  /** The tokens and tickets that this connection has shown, and the showing that is under way. */
  private shown = new Set<string>()
  private showing: Promise<void> = Promise.resolve()
  /** Resolves when the relay has let the present try in. */
  private granted = Promise.withResolvers()
  private trying = false
  private retryMs = RETRY_MS.first
  /** Until then the latest failure stands, however many plans ask. */
  private restUntil = 0
  private heldSince = 0
  private timer: NodeJS.Timeout | undefined
  private stopped = false
  private deadlines = new Deadlines()

  /** All of `accesses` lead to the same relay, perhaps at different addresses or with different tokens. */
  constructor(
    private accesses: RelayAccess[],
    private readonly node: Node,
    private readonly store: ReservationStore,
    private readonly onChange: () => void,
  ) {
    this.attempt = this.try()
  }

  /** Resolves when the relay has been tried with these. A reservation already held is kept. */
  async update(accesses: RelayAccess[]): Promise<void> {
    const textOf = ({ address, token }: RelayAccess): string => `${token} ${address}`
    const known = new Set(this.accesses.map(textOf))
    const added = accesses.some((access) => !known.has(textOf(access)))
    this.accesses = accesses
    await this.attempt.catch(ignore)
    if (!added) return
    this.restUntil = 0
    await this.ready().catch(ignore)
  }

  /** Resolves when it is held and every ticket shown, trying if need be. Rejects with the reason why not. */
  async ready(): Promise<void> {
    if (!this.trying && this.state !== 'ready' && performance.now() >= this.restUntil)
      this.attempt = this.try()
    await this.attempt
    await (this.showing = this.showing.catch(ignore).then(() => this.showNew()))
  }

  async openBoardStream(): Promise<FramedStream> {
    // A board needs only the relay's leave, which comes two round trips before the reservation does.
    const ready = this.ready()
    await Promise.race([ready, this.granted.promise])
    if (this.credentials().some((text) => !this.shown.has(text))) await ready
    const connection = this.held()
    if (this.access?.boards === 'none') throw new AttemptError('not offered', 'The relay keeps no plans')
    return this.deadlines.within(HANDSHAKE_MS, (signal) =>
      openStream(connection, 'board', { signal, maxOutboundStreams: MAX_BOARD_STREAMS }),
    )
  }

  /** Tries now, unless the reservation is held. */
  retry(): void {
    if (this.state !== 'ready') this.restart()
  }

  /** Gives up the connection and any try that is under way, and tries now. */
  restart(): void {
    this.retryMs = RETRY_MS.first
    this.restUntil = 0
    if (this.trying) {
      this.deadlines.stop()
      this.deadlines = new Deadlines()
    } else if (this.state === 'ready') this.settle('connecting')
    void this.attempt
      .catch(ignore)
      .then(() => {
        this.restUntil = 0
        return this.ready()
      })
      .catch(ignore)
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
      (error) => {
        this.restUntil = performance.now() + (this.retryMs - RETRY_MS.first) / 4
        const refusal = (['denied', 'outdated'] as const).find((outcome) => hasOutcome(outcome, error))
        this.settle(refusal ?? 'unreachable', error)
      },
    )
    return attempt
  }

  private async reserve(): Promise<void> {
    const connection = (this.connection = await this.connect())
    const held = this.credentials().slice(-MAX_TICKETS)
    await this.deadlines.within(HANDSHAKE_MS, async (signal) => {
      const answer = (this.access = await askAccess(connection, held, signal))
      if (!isGranted(answer)) throw new AttemptError('denied', refusalOf(answer))
      this.shown = new Set(held)
      this.granted.resolve(undefined)
      await this.store.addRelay(connection.remotePeer, 'configured')
    })
    this.heldSince = performance.now()
    connection.addEventListener('close', () => this.check())
  }

  private async showNew(): Promise<void> {
    const fresh = this.credentials().filter((text) => !this.shown.has(text))
    const { shown } = this
    while (fresh.length > 0 && !this.access?.isForeign) {
      const some = fresh.splice(-MAX_TICKETS)
      const answer = await this.deadlines.within(HANDSHAKE_MS, (signal) =>
        askAccess(this.held(), some, signal),
      )
      if (answer.access !== 'rationed') for (const text of some) shown.add(text)
    }
  }

  private credentials(): string[] {
    return [...new Set(this.accesses.flatMap(({ token }) => token ?? []))]
  }

  private held(): Connection {
    if (!this.connection) throw new Error('The connection to the relay was lost')
    return this.connection
  }

  private async connect(): Promise<Connection> {
    let failure: unknown
    const { deadlines } = this
    const ways = [...new Set(this.accesses.map(({ address }) => address))].map((address) => ({
      headStartMs: ADDRESS_LEAD_MS,
      start: () => this.node.connect(address, deadlines).catch((error) => Promise.reject((failure = error))),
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
    if (performance.now() - this.heldSince >= STEADY_MS) this.retryMs = RETRY_MS.first
    this.settle(alive && this.store.hasReservation(connection.remotePeer) ? 'ready' : 'connecting')
  }

  private settle(state: RelayState['state'], failure?: unknown): void {
    if (this.stopped) return
    const changed = state !== this.state || String(failure) !== String(this.failure)
    this.state = state
    this.failure = failure
    this.trying = false
    this.granted = Promise.withResolvers()
    clearTimeout(this.timer)
    if (state === 'ready') {
      this.restUntil = 0
      this.timer = setTimeout(() => this.check(), PING_MS)
    } else {
      if (this.connection) this.node.upkeep.drop(this.connection)
      this.connection = undefined
      // Spread out, so that a relay that comes back does not meet all its peers in one moment.
      const waitMs = (state === 'denied' ? RETRY_MS.denied : this.retryMs) * (1 - randomBytes(1)[0] / 1024)
      this.timer = setTimeout(() => void (this.attempt = this.try()), waitMs)
      this.retryMs = Math.min(2 * this.retryMs, RETRY_MS.longest)
    }
    if (changed) this.onChange()
  }
}
