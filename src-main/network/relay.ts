/**
 * A circuit relay v2 for peers that cannot reach each other. Peers run Noise with each other through it, so it
 * learns who talks to whom, when and how much, and nothing of what they say.
 */
import { setMaxListeners } from 'node:events'
import {
  circuitRelayServer,
  RELAY_V2_HOP_CODEC,
  RELAY_V2_STOP_CODEC,
  type CircuitRelayService,
} from '@libp2p/circuit-relay-v2'
import type { Connection, Stream } from '@libp2p/interface'
import { checkPublicAddress } from './address.ts'
import { MAX_STREAMS, WINDOW_BYTES } from './muxer.ts'
import { createNode, ignore, type Node } from './node.ts'
import { ACCESS_PROTOCOL, answerAccess } from './relay-access.ts'
import { StreamLink } from './stream-link.ts'

export interface RelayOptions {
  identity: Uint8Array
  listen: string[]
  /** Where others reach the relay, if not at the addresses it listens on. */
  announce?: string[]
  /** Without one, anyone may use the relay. */
  token?: string
  /** How long peers are told that a reservation lasts. */
  reservationMs?: number
}

export interface Relay {
  /** What peers give as their relay: each ends in the relay's identity. */
  addresses(): string[]
  stop(): Promise<void>
}

const MAX_PEERS = 1_024
/** Long, because a peer reads the expiry by its own clock, and that may be hours out. */
const RESERVATION_MS = 7 * 24 * 3_600_000
/** Honest peers never have more than a window in flight on each link. */
const MAX_BACKLOG_BYTES = 8 * WINDOW_BYTES

type RelayNode = Node<{ relay: CircuitRelayService }>

export async function startRelay(options: RelayOptions): Promise<Relay> {
  const { identity, listen, announce = [], token, reservationMs = RESERVATION_MS } = options
  announce.forEach(checkPublicAddress)
  const granted = new WeakSet<Connection>()
  const isStranger = (connection: Connection): boolean => token !== undefined && !granted.has(connection)
  const node: RelayNode = await createNode({
    identity,
    listen,
    maxConnections: 2 * MAX_PEERS,
    services: {
      relay: circuitRelayServer({
        // The default cuts a circuit after 128 KiB or two minutes. A run takes far more, and a lobby days.
        reservations: { applyDefaultLimit: false, maxReservations: MAX_PEERS, reservationTtl: reservationMs },
        maxInboundHopStreams: MAX_STREAMS,
        maxOutboundStopStreams: MAX_STREAMS,
      }),
    },
    isStranger,
    isWanted: ({ remotePeer }): boolean => node.libp2p.services.relay.reservations.has(remotePeer),
  })
  const { libp2p } = node
  tieReservationsToConnections(node)

  const grant = (connection: Connection): void => {
    granted.add(connection)
    // libp2p sends circuits down a peer's oldest connection, which a peer that comes back has lost.
    node.dropOthers(connection)
  }
  await libp2p.handle(
    ACCESS_PROTOCOL,
    (stream, connection) => answerAccess(new StreamLink(stream, connection), token, () => grant(connection)),
    { maxInboundStreams: 1 },
  )
  for (const protocol of [RELAY_V2_HOP_CODEC, RELAY_V2_STOP_CODEC])
    libp2p.use(protocol, (stream, connection, next) => {
      if (isStranger(connection)) throw new Error('No token was shown')
      next(withBoundedBacklog(stream), connection)
    })
  await node.start()

  return {
    addresses: () =>
      (announce.length > 0 ? announce : node.addresses()).map((at) => `${at}/p2p/${libp2p.peerId}`),
    stop() {
      // First, or a peer could find the service gone and take this for a host that is no relay at all.
      for (const connection of libp2p.getConnections()) node.upkeep.drop(connection)
      return node.stop()
    },
  }
}

/**
 * libp2p's timer cannot be reset twice, so it would end a renewed reservation and all its circuits, and it keeps
 * the places of peers that have left. Here a reservation lasts exactly as long as its peer is connected.
 */
function tieReservationsToConnections({ libp2p }: RelayNode): void {
  const { reservations } = libp2p.services.relay
  const set = reservations.set.bind(reservations)
  reservations.set = (peer, reservation) => {
    // Each circuit to the peer listens to it.
    setMaxListeners(0, reservation.signal)
    reservation.signal.clear()
    reservation.signal.reset = ignore
    set(peer, reservation)
  }
  libp2p.addEventListener('peer:disconnect', ({ detail }) => reservations.delete(detail))
}

/** While the receiver is slow, libp2p queues without end. Never asking it to wait moves that into a bounded buffer. */
function withBoundedBacklog(stream: Stream): Stream {
  const send = stream.send.bind(stream)
  stream.maxWriteBufferLength = MAX_BACKLOG_BYTES
  stream.send = (data) => {
    send(data)
    return true
  }
  return stream
}
