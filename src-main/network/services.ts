/** What a relay offers besides boards and circuits: its trustee, and mail. Each takes one request and gives one reply. */
import type { Connection } from '@libp2p/interface'
import type * as z from 'zod'
import { FramedStream } from './framed-stream.ts'
import { jsonFrame, parseFrame } from './json-frames.ts'
import { UnreachableError, type Service, type Stream } from './network.ts'
import { isUnsupported, PROTOCOL } from './protocols.ts'
import { exchange } from './relay-access.ts'

/** A trustee replies only once its key is on the plan's board. */
const REPLY_MS = 40_000
const REQUEST_MS = 15_000

/** Rejects as `Network.dialService` does. */
export async function openService(
  relay: Connection,
  address: string,
  service: Service,
): Promise<FramedStream> {
  try {
    const raw = await relay.newStream(PROTOCOL[service], { signal: AbortSignal.timeout(REPLY_MS) })
    return new FramedStream(raw, relay)
  } catch (error) {
    throw new UnreachableError([{ address, outcome: isUnsupported(error) ? 'outdated' : 'failed' }])
  }
}

/** Undefined if the reply is malformed. Rejects if there is none. */
export async function ask<S extends z.ZodType>(
  stream: Stream,
  request: object,
  schema: S,
): Promise<z.output<S> | undefined> {
  const deadline = setTimeout(() => stream.close(), REPLY_MS)
  try {
    return parseFrame(schema, await exchange(stream, jsonFrame(request)))
  } finally {
    clearTimeout(deadline)
  }
}

/** The relay's side. `replyTo` is given undefined for a malformed request, and must not reject. */
export function serve<S extends z.ZodType>(
  stream: Stream,
  schema: S,
  replyTo: (request: z.output<S> | undefined) => Promise<object>,
): void {
  const timer = setTimeout(() => stream.close(), REQUEST_MS)
  stream.listen({
    frame(frame) {
      clearTimeout(timer)
      stream.listen({ frame() {}, closed() {} })
      void replyTo(parseFrame(schema, frame)).then((reply) => {
        void stream.send(jsonFrame(reply))
        stream.close()
      })
    },
    closed: () => clearTimeout(timer),
  })
}
