/** The Network that users get: libp2p over TCP and WebSocket, with Noise, yamux, relays and hole punching. */
import { circuitRelayTransport, RELAY_V2_STOP_CODEC } from '@libp2p/circuit-relay-v2'
import type { Connection, Transport } from '@libp2p/interface'
import type { RelayAccess, RelayState } from '../../shared/api/routes.ts'
import { isDestination, parseAddress } from './address.ts'
import { Dialer } from './dialer.ts'
import { openService } from './services.ts'
import { HolePunch, holePunchServices, type HolePunchServices } from './workarounds/hole-punch.ts'
import { MAX_CIRCUITS, PING_MS } from './workarounds/muxer.ts'
import { UnreachableError, type Network, type Service, type Stream } from './network.ts'
import { createNode, HANDSHAKE_MS, ignore, type Node } from './node.ts'
import { attemptOf, hasOutcome } from './outcome.ts'
import { PROTOCOL } from './protocols.ts'
import { relayPeerAt, Relays } from './relays.ts'
import type { ReservationStore } from './reservation.ts'
import { FramedStream } from './framed-stream.ts'
import type { Confinement, WebOptions } from './transports.ts'

export interface NetworkOptions extends Pick<WebOptions, 'agentFor'> {
  identity: Uint8Array
  /** Multiaddrs to listen on. With none, this peer is reached through relays only. */
  listen: string[]
  /** With one, no hole is punched either, since that dials what the other side names. */
  confinement?: Confinement
  /** Peers are reached only through the relays given to `setRelays`, and nothing else is contacted. */
  relaysOnly?: boolean
}

/** Several full plans, with two connections to each peer, and the strangers that upkeep allows. */
const MAX_CONNECTIONS = 1_024
/** One for each plan that two peers share, and some that are closing. */
const MAX_LINKS_PER_CONNECTION = 64
/** A computer with many virtual interfaces must still fit into an invitation. */
const MAX_DIRECT_ADDRESSES = 12

export interface RealNetwork extends Network {
  /** Tries now the relays where no reservation is held. */
  retryRelays(): void
}

export async function startNetwork(options: NetworkOptions): Promise<RealNetwork> {
  const network = new Libp2pNetwork()
  await network.start(options)
  return network
}

class Libp2pNetwork implements RealNetwork {
  id!: string
  private node!: Node<HolePunchServices>
  private wanted!: Relays
  private dialer!: Dialer
  private holePunch!: HolePunch
  private timer: NodeJS.Timeout | undefined
  private stopping: Promise<void> | undefined
  private relaysOnly = false
  private admitted = new Set<string>()
  private readonly streams = new Set<FramedStream>()
  private streamHandler = (stream: Stream): void => stream.close()
  private changeHandler = ignore

  async start({
    identity,
    listen,
    agentFor,
    confinement,
    relaysOnly = false,
  }: NetworkOptions): Promise<void> {
    this.relaysOnly = relaysOnly
    const punchesHoles = !confinement && !relaysOnly
    const circuits = circuitRelayTransport({
      reservationConcurrency: MAX_CIRCUITS,
      reservationCompletionTimeout: HANDSHAKE_MS,
    })
    let store!: ReservationStore
    this.node = await createNode<HolePunchServices>({
      identity,
      listen,
      agentFor,
      confinement,
      maxConnections: MAX_CONNECTIONS,
      services: holePunchServices(),
      transports: [
        (components) => {
          const transport = circuits(components) as Transport & { reservationStore: ReservationStore }
          store = transport.reservationStore
          return transport
        },
      ],
      mayDial: (text) => {
        const address = parseAddress(text)
        return (
          punchesHoles &&
          !!address &&
          !address.circuit &&
          isDestination(address) &&
          this.admitted.has(address.peer ?? '')
        )
      },
      isStranger: (connection) => connection.direction === 'inbound' && !this.isAdmitted(connection),
      isWanted: (connection) => this.wanted.uses(connection) || this.isSpare(connection),
    })
    const { libp2p } = this.node
    this.id = libp2p.peerId.toString()
    this.wanted = new Relays(this.node, store, () => this.changed())
    this.dialer = new Dialer(this.node, (relay) => this.wanted.reservations.get(relay)?.ready())
    this.holePunch = new HolePunch(this.node, (connection) => punchesHoles && this.isAdmitted(connection))

    // libp2p would take anyone who offers a circuit for a relay, and make a reservation with them.
    libp2p.use(RELAY_V2_STOP_CODEC, (raw, connection, next) => {
      if (!this.wanted.uses(connection)) throw new Error('Not one of our relays')
      next(raw, connection)
    })
    await libp2p.handle(
      PROTOCOL.link,
      (raw, from) => this.streamHandler(this.track(new FramedStream(raw, from))),
      {
        maxInboundStreams: MAX_LINKS_PER_CONNECTION,
        maxOutboundStreams: MAX_LINKS_PER_CONNECTION,
        runOnLimitedConnection: true,
      },
    )
    for (const event of ['connection:open', 'connection:close'] as const)
      libp2p.addEventListener(event, ({ detail }) => {
        if (detail.direct) this.changed()
        else this.holePunch.tryAll()
      })
    await this.node.start()

    // Node has no event for an interface that comes or goes.
    let known = this.addresses().join()
    this.timer = setInterval(() => {
      const before = known
      known = this.addresses().join()
      if (known !== before) this.changed()
      this.holePunch.tryAll()
    }, PING_MS)
  }

  addresses(): string[] {
    return [...this.node.addresses().slice(0, MAX_DIRECT_ADDRESSES), ...this.wanted.circuits()]
  }

  async dial(peer: string, addresses: string[]): Promise<Stream> {
    const circuits = this.wanted.circuits()
    const allowed = this.relaysOnly ? addresses.filter((address) => circuits.includes(address)) : addresses
    return this.track(await this.dialer.dial(peer, allowed))
  }

  async dialRelay(address: string): Promise<Stream> {
    try {
      const reservation = this.wanted.at(address)
      if (!reservation) throw new Error('Not one of our relays')
      return this.track(await reservation.openBoardStream())
    } catch (error) {
      throw new UnreachableError([attemptOf(address, error)])
    }
  }

  async dialService(address: string, service: Service): Promise<Stream> {
    const relay = relayPeerAt(address) ?? ''
    try {
      // A second connection to one's own relay would draw circuits away from the first.
      await this.wanted.reservations
        .get(relay)
        ?.ready()
        .catch((error: unknown) => {
          if (hasOutcome('outdated', error)) throw error
        })
      return this.track(await openService(await this.dialer.reach(address, relay), service))
    } catch (error) {
      throw new UnreachableError([attemptOf(address, error)])
    }
  }

  wake(): void {
    if (this.stopping) return
    for (const reservation of this.wanted.reservations.values()) reservation.restart()
    for (const connection of this.node.libp2p.getConnections()) this.node.upkeep.drop(connection)
  }

  retryRelays(): void {
    for (const reservation of this.wanted.reservations.values()) reservation.retry()
  }

  onStream(handler: (stream: Stream) => void): void {
    this.streamHandler = (stream) => (this.stopping ? undefined : handler(stream))
  }

  setAdmitted(peers: string[]): void {
    this.admitted = new Set(peers)
    this.holePunch.tryAll()
  }

  async setRelays(relays: RelayAccess[]): Promise<void> {
    if (!this.stopping) await this.wanted.set(relays)
  }

  relays(): RelayState[] {
    return this.wanted.states()
  }

  onChange(handler: () => void): void {
    this.changeHandler = handler
  }

  stop(): Promise<void> {
    return (this.stopping ??= this.shutDown())
  }

  private async shutDown(): Promise<void> {
    clearInterval(this.timer)
    this.dialer.stop()
    for (const reservation of this.wanted.reservations.values()) reservation.stop()
    for (const stream of this.streams) stream.close()
    await Promise.all([...this.streams].map((stream) => stream.finished))
    await this.node.stop()
  }

  private track(stream: FramedStream): FramedStream {
    this.streams.add(stream)
    void stream.finished.then(() => this.streams.delete(stream))
    if (this.stopping) stream.close()
    return stream
  }

  /** Later, so that the handler never runs inside libp2p or inside a call of its own owner. */
  private changed(): void {
    queueMicrotask(() => (this.stopping ? undefined : this.changeHandler()))
  }

  private isAdmitted({ remotePeer }: Connection): boolean {
    return this.admitted.has(remotePeer.toString())
  }

  /** The direct connection that the next stream to an admitted peer would use. */
  private isSpare(connection: Connection): boolean {
    const connections = this.dialer.connectionsTo(connection.remotePeer.toString())
    return this.isAdmitted(connection) && connections.find(({ direct }) => direct) === connection
  }
}
