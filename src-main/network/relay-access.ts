/**
 * How a peer shows a relay its tokens and tickets. Circuit relay v2 has no place for them, so they go first on a
 * stream of their own, inside Noise, to a relay that has proved its identity. A peer may show more at any time.
 *
 * Version 2 is one JSON frame each way. In version 1, which release 1.0 speaks, the peer sends digests of tokens
 * and the relay answers with one byte.
 */
import { sha256 } from '#platform/crypto'
import type { Connection, Stream as RawStream } from '@libp2p/interface'
import * as z from 'zod'
import { jsonFrame, parseFrame } from './json-frames.ts'
import type { Stream } from './network.ts'
import { isUnsupported, PROTOCOL } from './protocols.ts'
import { FramedStream } from './framed-stream.ts'
import { parseTicket } from './ticket.ts'

export const DIGEST_BYTES = 32
export const MAX_TOKENS = 8
export const MAX_TICKETS = 512
export const DENIED = 0
export const GRANTED = 1

const REFUSALS = {
  denied: 'The relay refused the token',
  ended: 'The plan has expired at the relay, and its invitation with it',
  rationed: 'The relay has had too many wrong tokens from this address, and checks none for a few minutes',
}

export const requestSchema = z.object({
  digests: z.array(z.string().regex(/^[0-9a-f]{64}$/)).max(MAX_TOKENS),
  tickets: z.array(z.string().max(200)).max(MAX_TICKETS),
})
export type AccessRequest = z.output<typeof requestSchema>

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

/** `version` is 0 for a relay other than Tacit's, which asks for no token. */
export type Access = AccessAnswer & { version: 0 | 1 | 2 }

export const isGranted = ({ access }: AccessAnswer): boolean => access === 'all' || access === 'tickets'

export function refusalOf({ access, ended }: AccessAnswer): string {
  return REFUSALS[access === 'rationed' ? 'rationed' : ended ? 'ended' : 'denied']
}

export async function askAccess(relay: Connection, held: string[], signal: AbortSignal): Promise<Access> {
  let raw: RawStream
  try {
    raw = await relay.newStream([PROTOCOL.access, PROTOCOL.access1], { signal })
  } catch (error) {
    if (isUnsupported(error)) return { version: 0, access: 'all', boards: 'none' }
    throw error
  }
  const stream = new FramedStream(raw, relay)
  const digests = held
    .filter((text) => !parseTicket(text))
    .slice(-MAX_TOKENS)
    .map(digestOf)
  if (raw.protocol === PROTOCOL.access1) {
    const [answer] = await exchange(stream, Buffer.from(digests.join(''), 'hex'))
    return { version: 1, access: answer === GRANTED ? 'all' : 'denied', boards: 'none' }
  }
  const request: AccessRequest = { digests, tickets: held.filter(parseTicket).slice(-MAX_TICKETS) }
  const answer = await exchange(stream, jsonFrame(request))
  const parsed = parseFrame(answerSchema, answer)
  if (!parsed) throw new Error('The relay’s answer is malformed')
  return { ...parsed, version: 2 }
}

export function digestOf(token: string): string {
  return sha256(`${PROTOCOL.access1} ${token}`).toString('hex')
}

/** One frame each way. */
export function exchange(stream: Stream, request: Uint8Array): Promise<Uint8Array> {
  void stream.send(request)
  return new Promise<Uint8Array>((resolve, reject) =>
    stream.listen({ frame: resolve, closed: () => reject(new Error('The relay did not answer')) }),
  ).finally(() => stream.close())
}
