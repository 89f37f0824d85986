/** libp2p's circuit relay server, mended. */
import { setMaxListeners } from 'node:events'
import type { CircuitRelayService } from '@libp2p/circuit-relay-v2'
import type { Connection, Libp2p, PeerId, Stream } from '@libp2p/interface'
import { peerIdFromString } from '@libp2p/peer-id'
import { base58 } from '@scure/base'
import { isPeerId } from '../identity.ts'
import { setReader } from './buffers.ts'
import { WINDOW_BYTES } from './muxer.ts'

/** Honest peers never have more than a window in flight on each stream. */
const MAX_BACKLOG_BYTES = 8 * WINDOW_BYTES

/**
 * libp2p's timer cannot be reset twice, so it would end a renewed reservation and all its circuits, and it keeps
 * the reservations of peers that have left. Here a reservation lasts exactly as long as its peer is connected.
 */
export function tieReservationsToConnections(libp2p: Libp2p<{ relay: CircuitRelayService }>): void {
  const { reservations } = libp2p.services.relay
  const set = reservations.set.bind(reservations)
  reservations.set = (peer, reservation) => {
    // Each circuit to the peer listens to it.
    setMaxListeners(0, reservation.signal)
    reservation.signal.clear()
    reservation.signal.reset = () => undefined
    set(peer, reservation)
  }
  libp2p.addEventListener('peer:disconnect', ({ detail }) => reservations.delete(detail))
}

type Server = CircuitRelayService & {
  onHop(stream: Stream, connection: Connection): Promise<void>
  handleConnect(
    hop: { request: { peer?: { id: Uint8Array } }; connection: Connection },
    options: object,
  ): Promise<void>
  stopHop(stop: unknown, options: object): Promise<Stream | undefined>
}

/**
 * libp2p does not say which stream is a circuit to whom, and leaves its far half open if the caller has gone
 * meanwhile. `asked` is told before the far side is called.
 */
export function onCircuit(
  libp2p: Libp2p<{ relay: CircuitRelayService }>,
  asked: (from: Connection, to: PeerId, stream: Stream) => void,
): void {
  const server = libp2p.services.relay as Server
  const { onHop, handleConnect, stopHop } = server
  // Each of its steps hands the next only a wrapper of the stream, so the stream is found by what else is handed on.
  const callers = new WeakMap<object, { stream: Stream; connection: Connection }>()
  server.onHop = (stream, connection) => {
    const alias = Object.create(connection) as Connection
    callers.set(alias, { stream, connection })
    return onHop.call(server, stream, alias)
  }
  server.handleConnect = (hop, options) => {
    const caller = callers.get(hop.connection)
    const to = base58.encode(hop.request.peer?.id ?? new Uint8Array())
    if (!caller || !isPeerId(to)) throw new Error('No such peer')
    callers.set(options, caller)
    asked(caller.connection, peerIdFromString(to), caller.stream)
    return handleConnect.call(server, hop, options)
  }
  server.stopHop = async (stop, options) => {
    const near = callers.get(options)?.stream
    const far = near?.status === 'open' ? await stopHop.call(server, stop, options) : undefined
    if (!far || !near) return undefined
    for (const half of [near, far]) setReader(half)
    if (near.status === 'open') return far
    far.abort(new Error('The caller has gone'))
    return undefined
  }
}

/** While the receiver is slow, libp2p queues without end. Never asking it to wait moves that into a bounded buffer. */
export function withBoundedBacklog(stream: Stream): Stream {
  const send = stream.send.bind(stream)
  stream.maxWriteBufferLength = MAX_BACKLOG_BYTES
  stream.send = (data) => {
    send(data)
    return true
  }
  return stream
}
