import type { MessageStream } from '@libp2p/interface'

/** A listener for messages would take them away from the handshake, which begins to read only later. */
export function onFirstData(raw: MessageStream, heard: () => void): void {
  if (raw.readBufferLength > 0) return heard()
  const stream = raw as MessageStream & { onData(data: unknown): void }
  const { onData } = stream
  stream.onData = (data) => {
    stream.onData = onData
    heard()
    stream.onData(data)
  }
}
