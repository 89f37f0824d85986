/** P-SyncBB sends up to a million small messages, one after another. None of this changes the protocols spoken. */
import type { MessageStream, Stream } from '@libp2p/interface'

/** Well below yamux's first window of 256 KiB, so that a sender never waits for an update held back. */
const UPDATE_AFTER_BYTES = 32 * 1024
const NO_LENGTH_YET = new RangeError('No length yet')

export type YamuxStream = Stream & {
  recvWindow: number
  recvWindowCapacity: number
  sendWindowUpdate(): void
  onData(data: { byteLength: number }): void
}
type NoiseStream = MessageStream & { decoder: { lengthDecoder(bytes: { length: number }): number } }

/** yamux answers every frame with a window update, which doubles the packets of a run of small messages. */
export function withFewerUpdates(stream: YamuxStream): YamuxStream {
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

/** Noise ends every read by throwing a new error, whose stack trace costs more than the decryption. */
export function readLengthsCheaply(encrypted: MessageStream): void {
  const { decoder } = encrypted as NoiseStream
  const decode = decoder.lengthDecoder
  decoder.lengthDecoder = (bytes) => {
    if (bytes.length < 2) throw NO_LENGTH_YET
    return decode(bytes)
  }
}
