/** The first exchange on a stream, before it belongs to anything. */
import { onFirstFrame } from '../../network/requests.ts'
import type { Stream } from '../../network/network.ts'
import { encode, type Message } from '../model/messages.ts'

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
