/** How peers reach each other, as far as a user sees it. */
import * as z from 'zod'

export type Route = 'direct' | 'relay'

export interface Attempt {
  address: string
  /** `outdated`: a 1.0 app, or a relay that keeps no boards. `denied`: a relay refused the token. */
  outcome:
    | 'refused'
    | 'timed out'
    | 'no route'
    | 'wrong identity'
    | 'not at the relay'
    | 'outdated'
    | 'denied'
    | 'failed'
  /** A sentence, where more is known than the outcome: which proxy refused and why, or what is wrong with a certificate. */
  cause?: string
}

export function listAttempts(attempts: Attempt[]): string {
  return attempts
    .map(({ address, outcome, cause }) => `${address} (${cause ? `${outcome}: ${cause}` : outcome})`)
    .join(', ')
}

export const addressSchema = z.string().trim().min(1).max(400)

export const relayAccessSchema = z.strictObject({
  /** A multiaddr that ends in the relay's /p2p/ identity. */
  address: addressSchema,
  token: z.string().trim().min(1).max(200).optional(),
})
export type RelayAccess = z.infer<typeof relayAccessSchema>

/** One's own relay. `mail` is the secret that lets one send mail through it, which no invitation may carry. */
export const ownRelaySchema = relayAccessSchema.extend({ mail: z.string().max(200).optional() })
export type OwnRelay = z.infer<typeof ownRelaySchema>

export const withoutMail = ({ address, token }: OwnRelay): RelayAccess => ({ address, token })

export interface RelayState {
  address: string
  state: 'connecting' | 'ready' | 'unreachable' | 'denied'
  /** Set once the relay is known to be release 1.0's, which keeps no boards and takes no tickets. */
  outdated?: true
  /** As in an Attempt. */
  cause?: string
}
