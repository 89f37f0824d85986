/** The first exchange on a link, before it belongs to any session. */
import type { Link } from '../network/network.ts'
import { decode, encode, type Message } from './messages.ts'

/**
 * Hands over the link's first message, or undefined if it is malformed, late or never comes. It is a
 * callback so that the next listener is in place before a second frame is delivered.
 */
export function onFirstMessage(link: Link, deadlineMs: number, handle: (message?: Message) => void): void {
  let waiting = true
  const finish = (message?: Message): void => {
    if (!waiting) return
    waiting = false
    clearTimeout(deadline)
    if (!message) link.close()
    handle(message)
  }
  const deadline = setTimeout(finish, deadlineMs)
  link.listen({ frame: (frame) => finish(decode(frame)), closed: () => finish() })
}

export function answerAndClose(link: Link, message: Message): void {
  void link.send(encode(message))
  link.close()
}
