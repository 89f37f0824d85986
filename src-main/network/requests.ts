/** The first frame of a stream, and streams that carry no more than one JSON request and its reply. */
import type * as z from 'zod'
import { jsonFrame, parseFrame } from './json-frames.ts'
import type { Stream } from './network.ts'

/** A trustee replies only once its key is on the plan's board. */
export const REPLY_MS = 40_000
const REQUEST_MS = 30_000

/**
 * Hands over the stream's first frame, or nothing if it is late or never comes. It is a callback so that the next
 * listener is in place before a second frame is delivered.
 */
export function onFirstFrame(stream: Stream, deadlineMs: number, handle: (frame?: Uint8Array) => void): void {
  let waiting = true
  const finish = (frame?: Uint8Array): void => {
    if (!waiting) return
    waiting = false
    clearTimeout(deadline)
    if (!frame) stream.close()
    handle(frame)
  }
  const deadline = setTimeout(finish, deadlineMs)
  stream.listen({ frame: finish, closed: () => finish() })
}

/** Undefined if the reply is malformed. Rejects if there is none. */
export async function askRelay<S extends z.ZodType>(
  stream: Stream,
  request: object,
  schema: S,
): Promise<z.output<S> | undefined> {
  void stream.send(jsonFrame(request))
  const reply = await new Promise<Uint8Array | undefined>((resolve) =>
    onFirstFrame(stream, REPLY_MS, resolve),
  )
  stream.close()
  if (!reply) throw new Error('The relay did not answer')
  return parseFrame(schema, reply)
}

/** The relay's side. `replyTo` is given undefined for a malformed request, and must not reject. */
export function answerRequest<S extends z.ZodType>(
  stream: Stream,
  schema: S,
  replyTo: (request: z.output<S> | undefined) => Promise<object>,
): void {
  onFirstFrame(stream, REQUEST_MS, (frame) => {
    if (!frame) return
    void replyTo(parseFrame(schema, frame)).then((reply) => {
      void stream.send(jsonFrame(reply))
      stream.close()
    })
  })
}
