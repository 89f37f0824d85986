/** Keeps the rule that nothing is said to a peer before it is on the disk, for a store that writes a moment later. */
import type { Network, Stream } from '../../network/network.ts'

/** Resolves when all that has been written so far is stored, and rejects if it cannot be. */
type Written = () => Promise<void>

export function streamAfterWrites(stream: Stream, written: Written): Stream {
  let queue: Promise<unknown> = Promise.resolve()
  return {
    peer: stream.peer,
    route: stream.route,
    listen: (listener) => stream.listen(listener),
    send(frame) {
      // The next frame waits for this one to be queued, and not for the room that `send` waits for.
      const queued = Promise.all([queue, written()]).then(() => ({ room: stream.send(frame) }))
      queue = queued
      return queued.then(
        ({ room }) => room,
        () => stream.close(),
      )
    },
    close() {
      const close = (): void => stream.close()
      void queue.then(close, close)
    },
  }
}

export function afterWrites(network: Network, written: Written): Network {
  const held = (stream: Stream): Stream => streamAfterWrites(stream, written)
  return {
    id: network.id,
    addresses: () => network.addresses(),
    dial: (peer, addresses) => network.dial(peer, addresses).then(held),
    dialRelay: (address) => network.dialRelay(address).then(held),
    dialService: (address, service) => network.dialService(address, service).then(held),
    wake: () => network.wake(),
    onStream: (handler) => network.onStream((stream) => handler(held(stream))),
    setAdmitted: (peers) => network.setAdmitted(peers),
    setRelays: (relays) => network.setRelays(relays),
    relays: () => network.relays(),
    onChange: (handler) => network.onChange(handler),
    stop: () => network.stop(),
  }
}
