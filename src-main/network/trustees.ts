/**
 * How an app speaks to a relay about its trustee: one JSON frame each way, inside Noise. And how anyone checks over
 * TLS that a server has a trustee, since neither a name nor an address in a plan proves that.
 */
import * as z from 'zod'
import { isSetupLink, isTrusteeLink, parseSetupLink, parseTrusteeLink } from '../../shared/api/connection.ts'
import { relayAccessSchema, type RelayAccess } from '../../shared/api/routes.ts'
import { InputError } from '../../shared/errors.ts'
import * as field from '../../shared/fields.ts'
import { TRUSTEE_PATH, trusteeAnswerSchema, type TrusteeState } from '../../shared/api/trustees.ts'
import { checkRelayAddress, parseAddress, webSocketUrl } from './address.ts'
import { isPeerId } from './identity.ts'
import { parseFrame } from './json-frames.ts'
import { attemptsOf, type Network } from './network.ts'
import { askRelay } from './requests.ts'
import { silenceOf } from './services.ts'
import { trusteeSecretOf } from './ticket.ts'

const CHECK = { ms: 5_000, bytes: 4_096 }

const peerSchema = z.string().refine(isPeerId)

/** `trustee` is the one that the plan names, and `key` the board's. The organiser is whoever asks. */
const planSchema = z.object({
  trustee: peerSchema,
  id: z.string().regex(/^[0-9a-f]{32}$/),
  key: z.string().regex(/^[0-9a-f]{64}$/),
  relay: relayAccessSchema,
})
export type PlanForTrustee = z.output<typeof planSchema>

/** Without a plan, it asks only who the trustee is. */
export const trusteeRequestSchema = z.object({
  secret: z.string().max(200).optional(),
  plan: planSchema.optional(),
})

const identitySchema = z.object({ name: field.text, peer: peerSchema })
export type TrusteeIdentity = z.output<typeof identitySchema>

const replySchema = z.object({ state: trusteeAnswerSchema, trustee: identitySchema.optional() })
export type TrusteeReply = z.output<typeof replySchema>

/** The address that a link leads to and, in the token's place, the trustee's secret. */
export function trusteeAccessOf(link: string): RelayAccess {
  const isSetup = isSetupLink(link)
  if (!isSetup && !isTrusteeLink(link) && !link.trim().startsWith('/'))
    throw new InputError('A trustee is named by a setup link, a trustee link, or its relay’s address.')
  const parse = isSetup ? parseSetupLink : parseTrusteeLink
  const { address, token }: RelayAccess = link.trim().startsWith('/') ? { address: link } : parse(link)
  return { address: checkRelayAddress(address), token: token && isSetup ? trusteeSecretOf(token) : token }
}

/** Never rejects. */
export async function askTrustee(
  network: Pick<Network, 'dialService'>,
  { address, token: secret }: RelayAccess,
  plan?: PlanForTrustee,
): Promise<{ state: TrusteeState; trustee?: TrusteeIdentity }> {
  try {
    const reply = await askRelay(await network.dialService(address, 'trustee'), { secret, plan }, replySchema)
    if (!reply) return { state: 'failing' }
    return plan && reply.trustee && reply.trustee.peer !== plan.trustee ? { state: 'replaced' } : reply
  } catch (error) {
    const attempt = attemptsOf(error).at(0)
    return { state: attempt?.outcome === 'wrong identity' ? 'replaced' : silenceOf(attempt) }
  }
}

export const hasTls = (address: string): boolean => parseAddress(address)?.transport === 'wss'

/** As a browser would show it, so that no letter can pass for another. */
export function hostnameOfTrustee(address: string): string {
  const parsed = parseAddress(address)
  if (!parsed) return address
  return hasTls(address) ? webSocketUrl(parsed).host : webSocketUrl(parsed).hostname
}

/** The body of a file on the web, or undefined if it cannot be had within the limits. No redirect is followed. */
export type Fetcher = (url: URL, limits: { ms: number; bytes: number }) => Promise<Uint8Array | undefined>

/** Whether the server at that address says, under its own certificate, that it has this trustee. */
export async function isAtItsHostname(
  { address, name, peer }: TrusteeIdentity & { address: string },
  download: Fetcher,
): Promise<boolean> {
  if (!hasTls(address)) return false
  const body = await download(new URL(TRUSTEE_PATH, `https://${hostnameOfTrustee(address)}`), CHECK)
  const found = body && parseFrame(identitySchema, body)
  return found?.peer === peer && found.name === name
}
