/** Where links that others open arrive, and how one knocks at another's. */
import { InputError } from '../../shared/errors.ts'
import type { Preview } from '../../shared/views.ts'
import { UnreachableError, type Link, type Network } from '../network/network.ts'
import { answerAndClose, onFirstMessage } from './greeting.ts'
import { encode, type Message } from './messages.ts'
import type { Session } from './session.ts'
import type { Timing } from './timing.ts'

/** A plan to join: from an invitation, or from an announcement, which has no secret. */
export interface Destination {
  plan: string
  secret?: string
  host: string
  addresses: string[]
}

export function answerDoor(link: Link, timing: Timing, find: (plan: string) => Session | undefined): void {
  onFirstMessage(link, timing.greetingMs, (message) => {
    if (message?.type !== 'hello' && message?.type !== 'peek') return link.close()
    try {
      const session = find(message.plan)
      if (session && !session.ended) session.greet(link, message)
      else answerAndClose(link, { type: 'denied' })
    } catch {
      // The claim could not be stored. With no answer, the peer asks again.
      link.close()
    }
  })
}

export async function peek(
  network: Network,
  timing: Timing,
  { plan, secret, host, addresses }: Destination,
): Promise<Preview & { durable: boolean }> {
  const link = await network.dial(host, addresses).catch((error: unknown) => {
    if (!(error instanceof UnreachableError)) throw error
    error.message = `The organiser cannot be reached. ${error.message}. Ask them to keep Tacit open or, if you are on different networks, to use a relay.`
    throw error
  })
  void link.send(encode({ type: 'peek', plan, secret }))
  const answer = await new Promise<Message | undefined>((resolve) =>
    onFirstMessage(link, timing.greetingMs, resolve),
  )
  link.close()
  if (answer?.type === 'preview')
    return {
      id: plan,
      title: answer.title,
      organiser: answer.organiser,
      seats: answer.seats,
      durable: answer.durable,
    }
  if (answer?.type !== 'denied') throw new Error('The organiser’s app did not answer. Try again.')
  throw new InputError(
    'The organiser’s app does not know this invitation. It may have been replaced, or the plan cancelled. Ask for a new one.',
  )
}
