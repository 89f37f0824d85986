/** yamux, with a bound on its frames and fewer packets for small messages. */
import { yamux } from '@chainsafe/libp2p-yamux'
import type { MessageStream, Stream, StreamMuxer, StreamMuxerFactory } from '@libp2p/interface'

/** Pings keep a healthy connection from ever being silent for longer. */
export const PING_MS = 5_000
/** The most that a peer may send on one stream before we have taken it. */
export const WINDOW_BYTES = 4 * 1024 * 1024
/** A connection to a relay carries a stream for each peer behind it. */
export const MAX_STREAMS = 256
const UPDATE_AFTER_BYTES = 32 * 1024

type Yamux = StreamMuxer & {
  decoder: { buffer: { byteLength: number } }
  _newStream(...args: unknown[]): YamuxStream
}
type YamuxStream = Stream & {
  recvWindow: number
  recvWindowCapacity: number
  sendWindowUpdate(): void
}

export function muxer(): StreamMuxerFactory {
  const factory: StreamMuxerFactory = yamux({
    keepAliveInterval: PING_MS,
    maxInboundStreams: MAX_STREAMS,
    maxOutboundStreams: MAX_STREAMS,
    maxEarlyStreams: MAX_STREAMS,
    streamOptions: { maxStreamWindowSize: WINDOW_BYTES },
  })()
  const create = factory.createStreamMuxer.bind(factory)
  factory.createStreamMuxer = (connection) => {
    const created = create(connection) as Yamux
    boundFrames(created, connection)
    const newStream = created._newStream.bind(created)
    created._newStream = (...args) => withFewerUpdates(newStream(...args))
    return created
  }
  return factory
}

/** yamux collects a whole frame, of up to 4 GB, before it compares the frame with the window. */
function boundFrames(created: Yamux, connection: MessageStream): void {
  connection.addEventListener('message', () => {
    if (created.decoder.buffer.byteLength > 2 * WINDOW_BYTES) connection.abort(new Error('Oversized frame'))
  })
}

/** yamux answers every frame with a window update, which doubles the packets of a run of small messages. */
function withFewerUpdates(stream: YamuxStream): YamuxStream {
  const update = stream.sendWindowUpdate.bind(stream)
  let opened = false
  stream.sendWindowUpdate = () => {
    // The first update opens or acknowledges the stream.
    if (opened && stream.recvWindow - stream.recvWindowCapacity < UPDATE_AFTER_BYTES) return
    opened = true
    try {
      update()
    } catch (error) {
      // The connection has gone, and yamux would throw from a microtask, where nobody can catch it.
      stream.abort(error as Error)
    }
  }
  return stream
}

/** Noise hands over a length and a body, and each would be a system call and a packet of its own. */
export function joinWrites(raw: MessageStream): void {
  const send = raw.send.bind(raw)
  raw.send = (data) => send(data.subarray())
}
