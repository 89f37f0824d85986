/** Opens every stream of Tacit's, and finds out why if the other side does not speak its protocol. */
import type { Connection } from '@libp2p/interface'
import { updateAdvice, type Mismatch } from '../../shared/api/routes.ts'
import { FramedStream } from './framed-stream.ts'
import { AttemptError } from './outcome.ts'
import { PROTOCOL, WIRE, wireAmong } from './protocols.ts'
import { listProtocols } from './workarounds/list-protocols.ts'

/** Rejects as `outdated` if the other side is on another version of the wire, or else as `not offered`. */
export async function openStream(
  connection: Connection,
  protocol: keyof typeof PROTOCOL,
  options: { signal: AbortSignal; maxOutboundStreams?: number },
): Promise<FramedStream> {
  try {
    const raw = await connection.newStream(PROTOCOL[protocol], {
      ...options,
      runOnLimitedConnection: true,
    })
    return new FramedStream(raw, connection)
  } catch (error) {
    if (!(error instanceof Error) || error.name !== 'UnsupportedProtocolError') throw error
  }
  const theirs = wireAmong(await listProtocols(connection, options.signal))
  if (theirs === undefined) throw new AttemptError('not offered', 'What answers there is not Tacit')
  if (theirs === WIRE) throw new AttemptError('not offered', 'What answers there has no such service')
  const mismatch: Mismatch = {
    program: protocol === 'link' ? 'app' : 'relay',
    version: theirs < WIRE ? 'older' : 'newer',
  }
  throw new AttemptError('outdated', updateAdvice(mismatch), mismatch)
}
