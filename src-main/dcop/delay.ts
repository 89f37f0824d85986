/** Distance and narrow bandwidth, for benchmarks and tests. */
import type { Stream, StreamListener, Network } from '../network/network.ts'

const STAMP_BYTES = 8

/**
 * Makes every frame arrive `oneWayMs` after it was sent. Both ends must be wrapped, on one machine: a frame
 * carries its time of sending and waits at the receiver, so that, as on a real wire, it travels while either
 * side computes. With `megabits` a second, all of a peer's frames queue for one uplink of that speed.
 */
export function delayStreams(network: Network, oneWayMs: number, megabits = Infinity): Network {
  if (oneWayMs <= 0 && megabits === Infinity) return network
  let busyUntil = 0
  const departure = (bytes: number): number =>
    (busyUntil = Math.max(busyUntil, now()) + (8 * bytes) / (1000 * megabits))
  return wrapStreams(network, (stream) => delayed(stream, oneWayMs, departure))
}

/** The same network, with `wrap` around every stream that it dials or accepts. */
export function wrapStreams(network: Network, wrap: (stream: Stream) => Stream): Network {
  const changed: Partial<Network> = {
    dial: async (...target) => wrap(await network.dial(...target)),
    dialRelay: async (address) => wrap(await network.dialRelay(address)),
    onStream: (handler) => network.onStream((stream) => handler(wrap(stream))),
  }
  return new Proxy(network, {
    get(_, key: keyof Network) {
      const member = changed[key] ?? network[key]
      return typeof member === 'function' ? member.bind(network) : member
    },
  })
}

function delayed(stream: Stream, oneWayMs: number, departure: (bytes: number) => number): Stream {
  const inFlight: { due: number; arrive(): void }[] = []
  let listener: StreamListener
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
  const holder: StreamListener = {
    frame: (frame) =>
      hold(new DataView(frame.buffer, frame.byteOffset).getFloat64(0), () => {
        if (!closed) listener.frame(frame.subarray(STAMP_BYTES))
      }),
    closed: (fault) => hold(now(), () => listener.closed(fault)),
  }

  return {
    peer: stream.peer,
    route: stream.route,
    send(frame) {
      const stamped = Buffer.allocUnsafe(STAMP_BYTES + frame.length)
      stamped.writeDoubleBE(departure(frame.length))
      stamped.set(frame, STAMP_BYTES)
      return stream.send(stamped)
    },
    listen(next) {
      listener = next
      stream.listen(holder)
    },
    close() {
      closed = true
      stream.close()
    },
  }
}

/** Milliseconds on the clock that all processes of a machine share. */
function now(): number {
  return Number(process.hrtime.bigint()) / 1e6
}
