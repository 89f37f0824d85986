/** What a relay offers besides boards and circuits: its trustee, and mail. Each takes one request and gives one reply. */
import type { Connection } from '@libp2p/interface'
import type * as z from 'zod'
import type { Attempt, Mismatch } from '../../shared/api/routes.ts'
import type { FramedStream } from './framed-stream.ts'
import { jsonFrame, parseFrame } from './json-frames.ts'
import type { Service, Stream } from './network.ts'
import { openStream } from './open-stream.ts'
import { exchange } from './relay-access.ts'

/** A trustee replies only once its key is on the plan's board. */
const REPLY_MS = 40_000
const REQUEST_MS = 15_000

export function openService(relay: Connection, service: Service): Promise<FramedStream> {
  return openStream(relay, service, { signal: AbortSignal.timeout(REPLY_MS) })
}

/** Why a service gave no reply. `none`: the relay does not have it. */
export type Silence = 'none' | 'unreachable' | Mismatch['version']

export function silenceOf(attempt: Attempt | undefined): Silence {
  return attempt?.mismatch?.version ?? (attempt?.outcome === 'not offered' ? 'none' : 'unreachable')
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
