/** How an organiser's app hands mail to a relay, and hears what became of it: one JSON frame each way, inside Noise. */
import * as z from 'zod'
import * as field from '../../shared/fields.ts'
import { attemptsOf, type Network } from './network.ts'
import { askRelay } from './requests.ts'
import { silenceOf, type Silence } from './services.ts'

export const LETTERS_AT_ONCE = 10
export const IDS_AT_ONCE = 1_000

const tokenSchema = z.string().regex(/^[0-9a-f]{32}$/)

/** A relay's address, and the secret from its setup link that lets one send mail. */
export const mailAccessSchema = z.strictObject({ address: z.string(), secret: z.string() })
export type MailAccess = z.output<typeof mailAccessSchema>

/** It has no headers of its own: the relay builds those. */
export const letterSchema = z.object({
  /** A letter whose id the relay knows is not sent again. */
  id: tokenSchema,
  to: field.mailAddress,
  /** The organiser's. */
  name: field.text,
  replyTo: field.mailAddress.optional(),
  subject: z.string().max(400),
  text: z.string().max(20_000),
  html: z.string().max(40_000),
  /** A meeting's link takes up to nine characters for each of its own, and a series may have it twice. */
  calendar: z.object({ method: z.enum(['REQUEST', 'CANCEL']), text: z.string().max(64_000) }).optional(),
})
export type Letter = z.output<typeof letterSchema>

export const mailRequestSchema = z.object({
  secret: z.string().max(200),
  /** The name of the plan's board, which with the caller's identity gives its id. */
  plan: tokenSchema,
  letters: z.array(letterSchema).max(LETTERS_AT_ONCE).default([]),
  /** Letters that were handed over earlier. */
  ask: z.array(tokenSchema).max(IDS_AT_ONCE).default([]),
  /** Asks the relay to try its mail server now. */
  test: z.boolean().optional(),
})

const whySchema = z.string().max(400).optional()

/** `not-taken`: the relay does not have the letter, and with `why` will not take it yet. */
const fateSchema = z.object({ state: z.enum(['not-taken', 'queued', 'sent', 'refused']), why: whySchema })
export type Fate = z.output<typeof fateSchema>

const replySchema = z.discriminatedUnion('state', [
  z.object({ state: z.literal('denied') }),
  z.object({
    state: z.literal('ready'),
    from: field.mailAddress,
    fates: z.record(tokenSchema, fateSchema),
    /** With `test`: why the mail server takes no mail. */
    trouble: whySchema,
  }),
])
export type MailReply = z.output<typeof replySchema>

const OPERATOR = 'whoever runs it'
export const MAIL_TROUBLES = {
  denied: `The relay does not let you send mail. Ask ${OPERATOR} for its current setup link.`,
  none: `The relay carries no mail. Ask ${OPERATOR} to start it with --smtp.`,
  unreachable: 'The relay cannot be reached. Tacit keeps trying while it runs.',
  older: `The relay runs an older Tacit. Ask ${OPERATOR} to update it.`,
  newer: 'The relay runs a newer Tacit, so you must update yours.',
}

/** Never rejects. */
export async function askAboutMail(
  network: Pick<Network, 'dialService'>,
  { address, secret }: MailAccess,
  request: Omit<z.input<typeof mailRequestSchema>, 'secret'>,
): Promise<MailReply | { state: Silence }> {
  try {
    const stream = await network.dialService(address, 'mail')
    return (await askRelay(stream, { secret, ...request }, replySchema)) ?? { state: 'unreachable' }
  } catch (error) {
    return { state: silenceOf(attemptsOf(error).at(0)) }
  }
}
