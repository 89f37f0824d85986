/** How peers reach each other, as far as a user sees it. */
import * as z from 'zod'
import { THIS_VERSION } from '../version.ts'

export type Route = 'direct' | 'relay'

/** What has answered on another version of the wire, and how that compares with this program's. */
export interface Mismatch {
  program: 'app' | 'relay'
  version: 'older' | 'newer'
}

export interface Attempt {
  address: string
  /**
   * `outdated`: one side must update. `not offered`: it lacks what was asked for, as a relay without a home lacks
   * boards. `denied`: a relay refused the token.
   */
  outcome:
    | 'refused'
    | 'timed out'
    | 'no route'
    | 'wrong identity'
    | 'not at the relay'
    | 'outdated'
    | 'not offered'
    | 'denied'
    | 'failed'
  /** A sentence, where more is known than the outcome: which proxy refused and why, or what is wrong with a certificate. */
  cause?: string
  /** Set with `outdated`. */
  mismatch?: Mismatch
}

export function mismatchIn(
  attempts: Attempt[] | undefined,
  program: Mismatch['program'],
): Mismatch | undefined {
  return attempts?.find(({ mismatch }) => mismatch?.program === program)?.mismatch
}

/** Who must update, in a sentence without its full stop. `name` begins it. */
export function updateAdvice({ program, version }: Mismatch, name = `The ${program}`): string {
  if (version === 'newer') return `${name} runs a newer Tacit, so you must update yours`
  return `${name} runs an older Tacit, and ${program === 'relay' ? 'its operator ' : ''}must update it`
}

/** The same for someone whose plan has to wait for that. */
export function updateNotice(mismatch: Mismatch, name?: string): string {
  return `${updateAdvice(mismatch, name)}. Nothing is lost meanwhile. ${THIS_VERSION}`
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
  state: 'connecting' | 'ready' | 'unreachable' | 'denied' | 'outdated'
  /** As in an Attempt. */
  cause?: string
}
