/** The first exchange on a stream, before it belongs to anything. */
import type { Stream } from '../../network/network.ts'
import { encode, type Message } from '../model/messages.ts'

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

/** Says the first message, and resolves to what `handle` makes of the answer. */
export function greet<T>(
  stream: Stream,
  message: Message,
  deadlineMs: number,
  handle: (frame?: Uint8Array) => T,
): Promise<T> {
  void stream.send(encode(message))
  return new Promise((resolve) => onFirstFrame(stream, deadlineMs, (frame) => resolve(handle(frame))))
}

export function answerAndClose(stream: Stream, message: Message): void {
  void stream.send(encode(message))
  stream.close()
}
