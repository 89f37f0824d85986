/**
 * Every message between sessions, and the one place that decodes them. A link is a Noise stream to one
 * identity about one plan, so a message is bound to both; those about a run also name the run.
 */
import { z } from 'zod'
import { addressSchema } from '../../shared/connection.ts'
import * as field from '../../shared/fields.ts'
import { LIMITS } from '../../shared/limits.ts'
import { resolvedPlanSchema } from '../../shared/plan.ts'
import { countSchema, digestSchema, peerSchema, termsSchema, tokenSchema } from './terms.ts'

/** The first byte of a frame that holds one of these. A solver's frames start with another. */
export const CONTROL_FRAME = 0
export const MAX_ADDRESSES = 24
const MAX_SMALL_BYTES = 32 * 1024

const party = z
  .int()
  .min(0)
  .max(LIMITS.participants - 1)
const participant = resolvedPlanSchema.shape.participants.element
const perSeat = <T extends z.ZodType>(each: T): z.ZodArray<T> => z.array(each).max(LIMITS.participants)

export const claimSchema = z.strictObject({
  seat: field.id,
  name: field.text,
  organization: field.text.optional(),
  /** Fresh for each join, so that a second try is not taken for the first. */
  ticket: tokenSchema,
})

/** What a peer says of itself, and the organiser passes on. Shown and dialled, but never trusted for a run. */
export const presenceSchema = z.strictObject({
  addresses: z.array(addressSchema).max(MAX_ADDRESSES),
  durable: z.boolean(),
  /** The terms that it accepts, and the last run whose result it holds. */
  accepted: digestSchema.optional(),
  holds: tokenSchema.optional(),
})

export const dismissalSchema = z.enum(['taken', 'finished', 'refused', 'removed', 'left', 'cancelled'])

const messageOf = <T extends string, F extends z.ZodRawShape>(
  type: T,
  fields: F,
): z.ZodObject<{ type: z.ZodLiteral<T> } & F, z.core.$strict> =>
  z.strictObject({ type: z.literal(type), ...fields })

const messageSchema = z.discriminatedUnion('type', [
  // The first message on a link.
  messageOf('peek', { plan: tokenSchema, secret: tokenSchema.optional() }),
  messageOf('hello', { plan: tokenSchema, secret: tokenSchema.optional(), claim: claimSchema.optional() }),

  // The answer to it. `denied` is the same for a plan that is hidden as for one that does not exist.
  messageOf('preview', {
    title: field.text,
    organiser: participant,
    seats: perSeat(participant),
    durable: z.boolean(),
  }),
  messageOf('welcome', {}),
  messageOf('denied', {}),

  // From the organiser. `terms` and `state` each replace the one before, so a new link needs no history.
  messageOf('dismissed', { why: dismissalSchema }),
  messageOf('terms', { terms: termsSchema }),
  messageOf('state', {
    presence: perSeat(presenceSchema.extend({ peer: peerSchema })),
    running: z.strictObject({ run: tokenSchema, terms: digestSchema }).optional(),
  }),

  // To the organiser.
  messageOf('status', {
    presence: presenceSchema,
    edition: countSchema,
    /** Whether it has a link to everyone on the roster. */
    linked: z.boolean(),
    /** The last run that it gave up, and the run whose result it has stored unseen. */
    quit: tokenSchema.optional(),
    prepared: tokenSchema.optional(),
  }),
  messageOf('leave', { retry: z.boolean() }),

  // Between any two on the roster.
  messageOf('ping', {
    /** How far the sender's run has moved, and whom it waits for. See stall.ts. */
    pulse: z
      .strictObject({
        run: tokenSchema,
        beat: countSchema,
        awaits: z.union([party, z.enum(['anyone', 'nobody'])]),
      })
      .optional(),
  }),
  messageOf('seen', { revision: countSchema, roster: digestSchema }),
  messageOf('ready', { run: tokenSchema, terms: digestSchema }),
  messageOf('stop', { run: tokenSchema }),
  messageOf('halt', { kind: z.enum(['fault', 'mismatch', 'failed']), report: z.string().max(2000) }),
  messageOf('decided', { run: tokenSchema }),
])

export type Message = z.output<typeof messageSchema>
export type MessageOf<T extends Message['type']> = Extract<Message, { type: T }>
export type Claim = z.output<typeof claimSchema>
export type Presence = z.output<typeof presenceSchema>
export type Dismissal = z.output<typeof dismissalSchema>

/** These grow with the plan, and only the organiser sends them. */
const LARGE = /^\{"type":"(terms|state|preview)"/
const utf8 = new TextDecoder('utf-8', { fatal: true })

export function encode({ type, ...fields }: Message): Uint8Array {
  return Buffer.from(String.fromCharCode(CONTROL_FRAME) + JSON.stringify({ type, ...fields }))
}

/** Undefined for anything but a well-formed message of a size that fits its kind. */
export function decode(frame: Uint8Array): Message | undefined {
  if (frame[0] !== CONTROL_FRAME) return undefined
  try {
    const json = utf8.decode(frame.subarray(1))
    if (frame.length > MAX_SMALL_BYTES && !LARGE.test(json)) return undefined
    return messageSchema.safeParse(JSON.parse(json)).data
  } catch {
    return undefined
  }
}
