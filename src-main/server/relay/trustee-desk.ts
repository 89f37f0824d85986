/** The relay's side of network/trustees.ts. It checks the link, and passes the rest to the trustee. */
import type { Stream } from '../../network/network.ts'
import { answerRequest } from '../../network/requests.ts'
import {
  trusteeRequestSchema,
  type PlanForTrustee,
  type TrusteeIdentity,
  type TrusteeReply,
} from '../../network/trustees.ts'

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

export function answerForTrustee(
  stream: Stream,
  source: string,
  desk: TrusteeDesk,
  isSecret: (secret: string | undefined) => boolean,
): void {
  answerRequest(stream, trusteeRequestSchema, async (request): Promise<TrusteeReply> => {
    if (!request || !isSecret(request.secret)) return { state: 'denied' }
    const { plan } = request
    const isForThisOne = plan?.trustee === desk.identity.peer
    const state = await (isForThisOne ? desk.entrust({ plan, organiser: stream.peer, source }) : desk.state())
    return { state, trustee: desk.identity }
  })
}
