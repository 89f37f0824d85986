/**
 * How a peer shows a relay its token. Circuit relay v2 has no place for one, so it goes first on a stream of its
 * own, inside Noise, to a relay that has proved its identity. The peer sends the digests of the tokens it holds
 * for that relay, one for each invitation at most, and the relay answers with one byte.
 */
import { createHash, timingSafeEqual } from 'node:crypto'
import type { Connection, Stream } from '@libp2p/interface'
import { StreamLink } from './stream-link.ts'

export const ACCESS_PROTOCOL = '/tacit/relay-access/1'

const DIGEST_BYTES = 32
const MAX_TOKENS = 8
const [DENIED, GRANTED] = [0, 1]

/** Whether the relay lets this connection in. A relay other than Tacit's asks for no token. */
export async function askAccess(relay: Connection, tokens: string[], signal: AbortSignal): Promise<boolean> {
  let stream: Stream
  try {
    stream = await relay.newStream(ACCESS_PROTOCOL, { signal })
  } catch (error) {
    if ((error as Error).name === 'UnsupportedProtocolError') return true
    throw error
  }
  const link = new StreamLink(stream, relay)
  void link.send(Buffer.concat(tokens.slice(-MAX_TOKENS).map(digest)))
  return new Promise<boolean>((resolve, reject) =>
    link.listen({
      frame: ([answer]) => resolve(answer === GRANTED),
      closed: () => reject(new Error('The relay did not answer')),
    }),
  ).finally(() => link.close())
}

/** The relay's side. Without a token, everyone is granted. */
export function answerAccess(link: StreamLink, token: string | undefined, grant: () => void): void {
  link.listen({
    frame(shown) {
      const granted = token === undefined || includes(shown, digest(token))
      if (granted) grant()
      void link.send(Uint8Array.of(granted ? GRANTED : DENIED))
      link.close()
    },
    closed() {},
  })
}

function includes(shown: Uint8Array, wanted: Uint8Array): boolean {
  const count = Math.min(MAX_TOKENS, Math.floor(shown.length / DIGEST_BYTES))
  const digests = Array.from({ length: count }, (_, i) =>
    shown.subarray(i * DIGEST_BYTES, (i + 1) * DIGEST_BYTES),
  )
  return digests.some((each) => timingSafeEqual(each, wanted))
}

function digest(token: string): Uint8Array {
  return createHash('sha256').update(`${ACCESS_PROTOCOL} ${token}`).digest()
}
