/** yamux, with bounds on what a peer can make it hold. */
import { yamux } from '@chainsafe/libp2p-yamux'
import type { MessageStream, StreamMuxer, StreamMuxerFactory } from '@libp2p/interface'
import { MAX_BOARD_STREAMS } from '../protocols.ts'
import { countingReceived } from './buffers.ts'
import { readLengthsCheaply, withFewerUpdates, type YamuxStream } from './tuning.ts'

/** A connection that has been silent for this long is pinged. */
export const PING_MS = 5_000
/** The most that a peer may send on one stream before we have taken it. */
export const WINDOW_BYTES = 4 * 1024 * 1024
/** A connection to a relay carries a stream for each peer behind it. */
export const MAX_CIRCUITS = 256
const MAX_STREAMS = MAX_CIRCUITS + MAX_BOARD_STREAMS

type Yamux = StreamMuxer & {
  ping(options?: object): Promise<number>
  decoder: { buffer: { byteLength: number } }
  _newStream(...args: unknown[]): YamuxStream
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
    pingOnlyInSilence(created, connection)
    readLengthsCheaply(connection)
    const newStream = created._newStream.bind(created)
    created._newStream = (...args) => {
      const stream = newStream(...args)
      countingReceived(stream)
      return withFewerUpdates(stream)
    }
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

/** A full plan has 496 connections, and all their pings may pass through one relay. */
function pingOnlyInSilence(created: Yamux, connection: MessageStream): void {
  const ping = created.ping.bind(created)
  let pinged = false
  let heard = false
  connection.addEventListener('message', () => (heard = true))
  created.ping = (options) => {
    // The first is always sent: it measures the round trip, by which windows grow.
    const needed = !pinged || !heard
    pinged = true
    heard = false
    return needed ? ping(options) : Promise.resolve(0)
  }
}
