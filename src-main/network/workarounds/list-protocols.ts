/**
 * Asks a node which protocols it speaks, by the `ls` of multistream-select. libp2p answers that question but cannot
 * ask it. Identify would not do: it also tells a node's addresses, so apps refuse it to strangers.
 */
import type { Connection, StreamMuxer } from '@libp2p/interface'
import { lpStream } from '@libp2p/utils'

const MAX_LIST_BYTES = 4_096

export async function listProtocols(connection: Connection, signal: AbortSignal): Promise<string[]> {
  const stream = await (connection as Connection & { muxer: StreamMuxer }).muxer.createStream({ signal })
  try {
    const messages = lpStream(stream, { maxDataLength: MAX_LIST_BYTES })
    await messages.writeV([Buffer.from('/multistream/1.0.0\n'), Buffer.from('ls\n')], { signal })
    // The first message only repeats the header. In the second, each id is a line that begins with its length.
    await messages.read({ signal })
    const list = Buffer.from((await messages.read({ signal })).subarray()).toString('latin1')
    return list.split('\n').map((line) => line.slice(1))
  } finally {
    stream.abort(new Error('The list has been read'))
  }
}
