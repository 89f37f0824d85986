/** How much memory a connection holds. It lies in five layers, of which libp2p bounds each alone or not at all. */
import type { Socket } from 'node:net'
import type { Connection, MessageStream, Stream } from '@libp2p/interface'

interface Layers {
  maConn: MessageStream & {
    websocket?: {
      bufferedAmount: number
      _socket: Socket
      _receiver: { _bufferedBytes: number; _messageLength: number }
    }
  }
  muxer: { maConn: MessageStream; decoder: { buffer: { byteLength: number } } }
}

const layersOf = (connection: Connection): Layers => connection as unknown as Layers

/** For the streams that are being read: what their reader holds of a message that is not whole yet. */
const readers = new WeakMap<Stream, () => number>()
const received = new WeakMap<Stream, number>()

/** Until a stream has its reader, libp2p's own handshakes may hoard all that comes. */
export function countingReceived(stream: Stream & { onData(data: { byteLength: number }): void }): void {
  const onData = stream.onData.bind(stream)
  stream.onData = (data) => {
    if (!readers.has(stream)) received.set(stream, (received.get(stream) ?? 0) + data.byteLength)
    onData(data)
  }
}

export function setReader(stream: Stream, heldBytes: () => number = () => 0): void {
  readers.set(stream, heldBytes)
}

const buffered = (stream: MessageStream): number => stream.readBufferLength + stream.writeBufferLength

export function heldByStream(stream: Stream): number {
  return buffered(stream) + (readers.get(stream)?.() ?? received.get(stream) ?? 0)
}

/** All but what its streams hold. */
export function heldBySocket(connection: Connection): number {
  const { maConn, muxer } = layersOf(connection)
  const { websocket } = maConn
  const inWebSocket = websocket
    ? websocket.bufferedAmount + websocket._receiver._bufferedBytes + websocket._receiver._messageLength
    : 0
  return inWebSocket + buffered(maConn) + buffered(muxer.maConn) + muxer.decoder.buffer.byteLength
}

/** Reports every chunk that comes in, also of a WebSocket frame that is never finished. */
export function onChunk(connection: Connection, report: (bytes: number) => void): void {
  const { maConn } = layersOf(connection)
  if (maConn.websocket) maConn.websocket._socket.on('data', (chunk) => report(chunk.length))
  else maConn.addEventListener('message', ({ data }) => report(data.byteLength))
}
