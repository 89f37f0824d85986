/** Where streams that others open arrive, and how one asks for the link to a plan that is announced nearby. */
import { InputError } from '../../../shared/errors.ts'
import { deny } from '../../board/keeper.ts'
import { decodeFrame } from '../../board/messages.ts'
import type { Stream, Network, Sighting } from '../../network/network.ts'
import { onFirstFrame } from '../../network/requests.ts'
import { answerAndClose, greet } from './greeting.ts'
import { decode, type Message } from '../model/messages.ts'
import type { SessionState } from '../model/state.ts'
import { boardOf } from '../records/keys.ts'
import type { Session } from './session.ts'
import type { Timing } from '../rules/timing.ts'

/** Acts on a stream's first message. */
export function receive(stream: Stream, message: Message, session: Session | undefined): void {
  const { state } = session ?? {}
  if (message.type === 'knock' && state?.role === 'guest' && state.organiserPeer === stream.peer)
    return session?.access.answerCallBack(stream)
  if (message.type === 'hello' && session?.look().overview?.runners.some(({ peer }) => peer === stream.peer))
    return session.runs.streams.welcome(stream)
  const announced = message.type === 'nearby' && state?.role === 'organiser' && !state.closed
  const { secret } = (announced && state.links.find(({ kind }) => kind === 'nearby')) || {}
  answerAndClose(stream, secret ? { type: 'link', secret } : { type: 'denied' })
}

/** `find` gives the running session whose state passes a test. */
export function routeIncoming(
  stream: Stream,
  timing: Timing,
  find: (test: (state: SessionState) => boolean) => Session | undefined,
): void {
  onFirstFrame(stream, timing.greetingMs, (frame) => {
    if (!frame) return
    const open = decodeFrame(frame)
    const message = decode(frame)
    if (open?.type === 'open') {
      const session = find((state) => state.role === 'organiser' && boardOf(state) === open.board)
      return session ? session.access.serve(stream, open) : deny(stream)
    }
    if (message && 'plan' in message)
      receive(
        stream,
        message,
        find(({ id }) => id === message.plan),
      )
    else stream.close()
  })
}

/** The secret of the link that an organiser gives to anyone who can see the announcement. */
export async function askNearby(
  network: Network,
  timing: Timing,
  { plan, peer, addresses }: Sighting,
): Promise<string> {
  const stream = await network.dial(peer, addresses)
  const answer = await greet(
    stream,
    { type: 'nearby', plan },
    timing.greetingMs,
    (frame) => frame && decode(frame),
  )
  stream.close()
  if (answer?.type === 'link') return answer.secret
  throw answer
    ? new InputError('That plan is no longer nearby.')
    : new Error('The organiser’s app did not answer. Try again.')
}
