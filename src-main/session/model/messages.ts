/**
 * What sessions say to each other directly, and the one place that decodes it. A stream is a Noise stream to one
 * identity about one plan, so a message is bound to both; those about a run also name the run.
 */
import * as z from 'zod'
import { LIMITS } from '../../../shared/limits.ts'
import { instantSchema } from '../../../shared/plan/plan.ts'
import { parseFrame } from '../../network/json-frames.ts'
import { countSchema, digestSchema, tokenSchema } from './fields.ts'

/** The first byte of a frame that holds one of these. A solver's frames, and a board's, start with another. */
export const CONTROL_FRAME = 0
const MAX_BYTES = 4_096

const party = z
  .int()
  .min(0)
  .max(LIMITS.participants - 1)

const messageOf = <T extends string, F extends z.ZodRawShape>(
  type: T,
  fields: F,
): z.ZodObject<{ type: z.ZodLiteral<T> } & F, z.core.$strict> =>
  z.strictObject({ type: z.literal(type), ...fields })

const messageSchema = z.discriminatedUnion('type', [
  // The first message on a stream, unless it opens a board.
  /** From one runner to another. */
  messageOf('hello', { plan: tokenSchema }),
  /** From an organiser who keeps the board, to a guest who should open it on this stream. */
  messageOf('knock', { plan: tokenSchema }),
  /** To the organiser of a plan that is announced. */
  messageOf('nearby', { plan: tokenSchema }),

  // The answer to it. `denied` is the same for a plan that is hidden as for one that does not exist.
  messageOf('welcome', {}),
  messageOf('link', { secret: tokenSchema }),
  messageOf('denied', {}),

  // Between runners.
  messageOf('ping', {
    clock: instantSchema,
    /** How far the sender's run has moved, and whom it waits for. See stall.ts. */
    pulse: z
      .strictObject({
        run: tokenSchema,
        beat: countSchema,
        awaits: z.union([party, z.enum(['anyone', 'nobody'])]),
      })
      .optional(),
  }),
  /** Replaces the one before, so a new stream needs no history. */
  messageOf('state', {
    /** The terms that it was shown, and the run that it is ready for. */
    revision: countSchema,
    terms: digestSchema,
    proposal: digestSchema.optional(),
    /** Whether it has a stream to every other runner of that run. */
    connected: z.boolean(),
    /** The highest number that it has signed or read, and the last run that it signed. */
    number: countSchema,
    signed: tokenSchema.optional(),
    /** The run that it is in, and the last that it gave up. */
    running: tokenSchema.optional(),
    quit: tokenSchema.optional(),
  }),
  /** From the first runner. */
  messageOf('call', { run: tokenSchema, number: countSchema, at: instantSchema, proposal: digestSchema }),
  messageOf('ready', { run: tokenSchema, call: digestSchema }),
  messageOf('stop', { run: tokenSchema }),
])

export type Message = z.output<typeof messageSchema>
export type MessageOf<T extends Message['type']> = Extract<Message, { type: T }>

export function encode(message: Message): Uint8Array {
  return Buffer.from(String.fromCharCode(CONTROL_FRAME) + JSON.stringify(message))
}

/** Undefined for anything but a well-formed message. */
export function decode(frame: Uint8Array): Message | undefined {
  if (frame[0] !== CONTROL_FRAME || frame.length > MAX_BYTES) return undefined
  return parseFrame(messageSchema, frame.subarray(1))
}
