/**
 * How a peer shows a relay its tokens and tickets. Circuit relay v2 has no place for them, so they go first on a
 * stream of their own, inside Noise, to a relay that has proved its identity. A peer may show more at any time.
 * It is one JSON frame each way.
 */
import { sha256 } from '#platform/crypto'
import type { Connection } from '@libp2p/interface'
import * as z from 'zod'
import type { Stream } from './network.ts'
import { openStream } from './open-stream.ts'
import { hasOutcome } from './outcome.ts'
import { askRelay } from './requests.ts'
import { parseTicket } from './ticket.ts'

export const MAX_TOKENS = 8
export const MAX_TICKETS = 512

const REFUSALS = {
  denied: 'The relay refused the token',
  ended: 'The plan has expired at the relay, and its invitation with it',
  rationed: 'The relay has had too many wrong tokens from this address, and checks none for a few minutes',
}

export const accessRequestSchema = z.object({
  digests: z.array(z.string().regex(/^[0-9a-f]{64}$/)).max(MAX_TOKENS),
  tickets: z.array(z.string().max(200)).max(MAX_TICKETS),
})
export type AccessRequest = z.output<typeof accessRequestSchema>

const answerSchema = z.object({
  /** `rationed`: too many wrong guesses came from this address, and nothing was checked. */
  access: z.enum(['all', 'tickets', 'denied', 'rationed']),
  /** With `denied`: a ticket was good, but its plan has expired. */
  ended: z.literal(true).optional(),
  /** Told only to those who are let in. */
  boards: z.enum(['ready', 'full', 'failing', 'none']).optional(),
  /** The relay's clock. */
  now: z.int().optional(),
})
export type AccessAnswer = z.output<typeof answerSchema>

/** `isForeign`: a libp2p relay other than Tacit's, which asks for no token. */
export type Admission = AccessAnswer & { isForeign?: true }

export const isGranted = ({ access }: AccessAnswer): boolean => access === 'all' || access === 'tickets'

export function refusalOf({ access, ended }: AccessAnswer): string {
  return REFUSALS[access === 'rationed' ? 'rationed' : ended ? 'ended' : 'denied']
}

export async function askAccess(relay: Connection, held: string[], signal: AbortSignal): Promise<Admission> {
  let stream: Stream
  try {
    stream = await openStream(relay, 'access', { signal })
  } catch (error) {
    if (hasOutcome('not offered', error)) return { isForeign: true, access: 'all', boards: 'none' }
    throw error
  }
  const tokens = held.filter((text) => !parseTicket(text))
  const request: AccessRequest = {
    digests: tokens.slice(-MAX_TOKENS).map(tokenDigest),
    tickets: held.filter(parseTicket).slice(-MAX_TICKETS),
  }
  const answer = await askRelay(stream, request, answerSchema)
  if (!answer) throw new Error('The relay’s answer is malformed')
  return answer
}

export function tokenDigest(token: string): string {
  return sha256(`tacit relay token ${token}`).toString('hex')
}
