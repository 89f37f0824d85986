/** libp2p's circuit relay server, mended. */
import { setMaxListeners } from 'node:events'
import type { CircuitRelayService } from '@libp2p/circuit-relay-v2'
import type { Libp2p, Stream } from '@libp2p/interface'
import { WINDOW_BYTES } from './muxer.ts'

/** Honest peers never have more than a window in flight on each stream. */
const MAX_BACKLOG_BYTES = 8 * WINDOW_BYTES

/**
 * libp2p's timer cannot be reset twice, so it would end a renewed reservation and all its circuits, and it keeps
 * the places of peers that have left. Here a reservation lasts exactly as long as its peer is connected.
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
