/** How peers reach each other, as far as a user sees it. */
import { z } from 'zod'

export type Route = 'direct' | 'relay'

export interface Attempt {
  address: string
  outcome: 'refused' | 'timed out' | 'no route' | 'wrong identity' | 'not at the relay' | 'failed'
}

export function listAttempts(attempts: Attempt[]): string {
  return attempts.map(({ address, outcome }) => `${address} (${outcome})`).join(', ')
}

export const addressSchema = z.string().trim().min(1).max(400)

export const relayAccessSchema = z.strictObject({
  /** A multiaddr that ends in the relay's /p2p/ identity. */
  address: addressSchema,
  token: z.string().trim().min(1).max(200).optional(),
})
export type RelayAccess = z.infer<typeof relayAccessSchema>

export interface RelayState {
  address: string
  state: 'connecting' | 'ready' | 'unreachable' | 'denied'
}
