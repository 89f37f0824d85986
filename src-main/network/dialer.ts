/** Opens streams: over a direct connection if one can be had soon, and otherwise through a relay. */
import type { Connection } from '@libp2p/interface'
import { peerIdFromString } from '@libp2p/peer-id'
import type { Attempt } from '../../shared/api/routes.ts'
import { isDestination, parseAddress } from './address.ts'
import { isPeerId } from './identity.ts'
import { PING_MS } from './workarounds/muxer.ts'
import { UnreachableError } from './network.ts'
import { CONNECT_MS, HANDSHAKE_MS, type Node } from './node.ts'
import { openStream } from './open-stream.ts'
import { AttemptError, attemptOf } from './outcome.ts'
import { DeadlineError, Deadlines, race, type Way } from './race.ts'
import type { FramedStream } from './framed-stream.ts'

const MAX_ADDRESSES = 32
/** An open connection may be dead, so it gets only a head start on new ones. */
const OPEN_LEAD_MS = 1_000
const ADDRESS_LEAD_MS = 100
const DIRECT_LEAD_MS = 750

export class Dialer {
  private readonly deadlines = new Deadlines()
  private readonly connecting = new Map<string, Promise<Connection>>()

  constructor(
    private readonly node: Node,
    /** Resolves when a relay that we hold a reservation at can be used. Undefined for any other relay. */
    private readonly whenReady: (relay: string) => Promise<void> | undefined,
  ) {}

  async dial(peer: string, addresses: string[]): Promise<FramedStream> {
    const attempts = new Map<string, Attempt>()
    const direct: Way<FramedStream>[] = []
    const relayed: Way<FramedStream>[] = []
    let linked = false

    for (const given of [...new Set(addresses)].slice(0, MAX_ADDRESSES)) {
      const text = given.endsWith(`/p2p/${peer}`) ? given.slice(0, -`/p2p/${peer}`.length) : given
      const address = parseAddress(text)
      attempts.set(given, { address: given, outcome: 'failed' })
      if (!address || !isDestination(address) || (address.peer && !address.circuit) || !isPeerId(peer))
        continue
      const start = async (): Promise<FramedStream> => {
        try {
          if (address.peer) await this.reachRelay(address.socket, address.peer)
          // A direct connection that comes too late for this stream is kept for the next.
          const connection = await this.connect(`${text}/p2p/${peer}`)
          if (linked) throw new Error('Another way was faster')
          return await this.open(connection, HANDSHAKE_MS)
        } catch (error) {
          attempts.set(given, attemptOf(given, error))
          throw error
        }
      }
      if (address.circuit) relayed.push({ start, headStartMs: OPEN_LEAD_MS })
      else direct.push({ start, headStartMs: ADDRESS_LEAD_MS })
    }
    if (direct.length > 0) direct[direct.length - 1].headStartMs = DIRECT_LEAD_MS

    const open = this.connectionsTo(peer)
    const reuse = (connection: Connection | undefined): Way<FramedStream>[] =>
      connection ? [{ start: () => this.open(connection, CONNECT_MS), headStartMs: OPEN_LEAD_MS }] : []
    const ways = [
      ...reuse(open.find((connection) => connection.direct)),
      ...direct,
      ...reuse(open.find((connection) => !connection.direct)),
      ...relayed,
    ]
    const stream = await race(
      ways,
      (late) => late.close(),
      (error) => error instanceof AttemptError && error.mismatch?.program === 'app',
    )
      .catch((error: unknown) => {
        // The peer itself has answered, so every way to it ends alike.
        const tried = attempts.size > 0 ? [...attempts.keys()] : [`/p2p/${peer}`]
        throw new UnreachableError(tried.map((address) => attemptOf(address, error)))
      })
      .finally(() => (linked = true))
    if (stream) return stream
    throw new UnreachableError([...attempts.values()])
  }

  /** The open connections to a peer, newest first. */
  connectionsTo(peer: string): Connection[] {
    if (!isPeerId(peer)) return []
    const connections = this.node.libp2p.getConnections(peerIdFromString(peer))
    return connections.filter(({ status }) => status === 'open').reverse()
  }

  /** A connection to the peer whose address this is: one that is open, or else a new one. */
  async reach(address: string, peer: string): Promise<Connection> {
    return this.connectionsTo(peer).at(0) ?? this.connect(address)
  }

  stop(): void {
    this.deadlines.stop()
  }

  /** Dials of one address at the same time, as by two plans, share a connection. */
  private connect(address: string): Promise<Connection> {
    const connecting =
      this.connecting.get(address) ??
      this.node.connect(address, this.deadlines).finally(() => this.connecting.delete(address))
    this.connecting.set(address, connecting)
    return connecting
  }

  private async reachRelay(socket: string, relay: string): Promise<void> {
    await (this.whenReady(relay) ?? this.reach(`${socket}/p2p/${relay}`, relay))
  }

  private async open(connection: Connection, limitMs: number): Promise<FramedStream> {
    try {
      return await this.deadlines.within(limitMs, (signal) => openStream(connection, 'link', { signal }))
    } catch (error) {
      const { upkeep } = this.node
      if (error instanceof DeadlineError && upkeep.silentMs(connection) >= PING_MS) upkeep.drop(connection)
      throw error
    }
  }
}
