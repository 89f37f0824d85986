/** The relay's side of network/trustees.ts. It checks the link, and passes the rest to the trustee. */
import type { Stream } from '../network/network.ts'
import { parseFrame } from '../network/relay-access.ts'
import {
  trusteeRequestSchema,
  type PlanForTrustee,
  type TrusteeIdentity,
  type TrusteeReply,
} from '../network/trustees.ts'

export interface Entrusting {
  plan: PlanForTrustee
  organiser: string
  /** The address that the organiser called from. */
  source: string
}

/** A trustee as its relay sees it. Neither call rejects. */
export interface TrusteeDesk {
  readonly identity: TrusteeIdentity
  /** Whether it would take another plan. */
  state(): Promise<'ready' | 'full' | 'failing'>
  entrust(request: Entrusting): Promise<TrusteeReply['state']>
}

const REQUEST_MS = 15_000

export function answerForTrustee(
  stream: Stream,
  source: string,
  desk: TrusteeDesk,
  isSecret: (secret: string | undefined) => boolean,
): void {
  const replyTo = async (frame: Uint8Array): Promise<TrusteeReply> => {
    const request = parseFrame(trusteeRequestSchema, frame)
    if (!request || !isSecret(request.secret)) return { state: 'denied' }
    const { plan } = request
    const isForThisOne = plan?.trustee === desk.identity.peer
    const state = await (isForThisOne ? desk.entrust({ plan, organiser: stream.peer, source }) : desk.state())
    return { state, trustee: desk.identity }
  }
  const timer = setTimeout(() => stream.close(), REQUEST_MS)
  stream.listen({
    frame(frame) {
      clearTimeout(timer)
      stream.listen({ frame() {}, closed() {} })
      void replyTo(frame).then((reply) => {
        void stream.send(Buffer.from(JSON.stringify(reply)))
        stream.close()
      })
    },
    closed: () => clearTimeout(timer),
  })
}
