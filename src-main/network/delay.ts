/** Distance, for benchmarks and tests. */
import type { Link, LinkListener, Network } from './network.ts'

const STAMP_BYTES = 8

/**
 * Makes every frame arrive `oneWayMs` after it was sent. Both ends must be wrapped, on one machine: a frame
 * carries its time of sending and waits at the receiver, so that, as on a real wire, it travels while either
 * side computes.
 */
export function delayLinks(network: Network, oneWayMs: number): Network {
  if (oneWayMs <= 0) return network
  return {
    id: network.id,
    addresses: () => network.addresses(),
    dial: async (peer, addresses) => delayed(await network.dial(peer, addresses), oneWayMs),
    isDirect: (peer) => network.isDirect(peer),
    onLink: (handler) => network.onLink((link) => handler(delayed(link, oneWayMs))),
    setAdmitted: (peers) => network.setAdmitted(peers),
    setRelays: (relays) => network.setRelays(relays),
    relays: () => network.relays(),
    onChange: (handler) => network.onChange(handler),
    stop: () => network.stop(),
  }
}

function delayed(link: Link, oneWayMs: number): Link {
  const inFlight: { due: number; arrive(): void }[] = []
  let listener: LinkListener
  let timer: NodeJS.Timeout | undefined
  let closed = false

  const release = (): void => {
    while (inFlight.length > 0 && inFlight[0].due <= now()) inFlight.shift()?.arrive()
    timer = inFlight.length > 0 ? setTimeout(release, Math.ceil(inFlight[0].due - now())) : undefined
  }
  const hold = (sent: number, arrive: () => void): void => {
    inFlight.push({ due: sent + oneWayMs, arrive })
    if (!timer) release()
  }
  const holder: LinkListener = {
    frame: (frame) =>
      hold(new DataView(frame.buffer, frame.byteOffset).getFloat64(0), () => {
        if (!closed) listener.frame(frame.subarray(STAMP_BYTES))
      }),
    closed: (fault) => hold(now(), () => listener.closed(fault)),
  }

  return {
    peer: link.peer,
    route: link.route,
    send(frame) {
      const stamped = Buffer.allocUnsafe(STAMP_BYTES + frame.length)
      stamped.writeDoubleBE(now())
      stamped.set(frame, STAMP_BYTES)
      return link.send(stamped)
    },
    listen(next) {
      listener = next
      link.listen(holder)
    },
    close() {
      closed = true
      link.close()
    },
  }
}

/** Milliseconds on the clock that all processes of a machine share. */
function now(): number {
  return Number(process.hrtime.bigint()) / 1e6
}
