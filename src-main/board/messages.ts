/** What an app and a board's keeper say on a stream. A frame is one of these messages, or a record. */
import * as z from 'zod'
import { parseFrame } from '../network/json-frames.ts'
import { peerSchema, proofSchema, tokenSchema } from './charter.ts'
import { QUOTA } from './quota.ts'

/** A frame's first byte. Those below are a session's. */
const MESSAGE_FRAME = 2
const RECORD_FRAME = 3
export const MAX_PROOFS = 4
export const MAX_WATCHED_AT_ONCE = 1_000

const idSchema = z.string().regex(/^[\w-]{22}$/)
const idsSchema = z.array(idSchema).max(QUOTA.board.records)

const messageSchema = z.discriminatedUnion('type', [
  /** The first frame. A charter founds the board again if it is gone, or brings one that was rolled back up to date. */
  z.strictObject({
    type: z.literal('open'),
    board: tokenSchema,
    proofs: z.array(proofSchema).max(MAX_PROOFS),
    charter: z.base64().max(32_768).optional(),
    have: idsSchema,
  }),
  /** The same for a board that is closed to this peer as for one that does not exist. */
  z.strictObject({ type: z.literal('denied'), reason: z.string().max(300).optional() }),
  /** Follows every record that the app lacked. Later ones are sent as they come. */
  z.strictObject({ type: z.literal('synced'), lacking: idsSchema }),
  z.strictObject({ type: z.literal('present'), peers: z.array(peerSchema).max(QUOTA.board.readers) }),
  /** The answers to a record. `stored` comes once it is on disk, and in its order among the others' records. */
  z.strictObject({ type: z.literal('stored'), id: idSchema }),
  z.strictObject({ type: z.literal('refused'), id: idSchema, reason: z.string().max(300) }),

  // On a stream of their own: see watch.ts.
  /** Each is answered by one `changed`, with those of its boards that no longer have that mark. */
  z.strictObject({
    type: z.literal('watch'),
    boards: z
      .array(z.strictObject({ board: tokenSchema, mark: z.string().max(22) }))
      .max(MAX_WATCHED_AT_ONCE),
  }),
  z.strictObject({ type: z.literal('unwatch'), board: tokenSchema }),
  z.strictObject({ type: z.literal('changed'), boards: z.array(tokenSchema).max(MAX_WATCHED_AT_ONCE) }),
])

export type BoardMessage = z.output<typeof messageSchema>
export type Open = Extract<BoardMessage, { type: 'open' }>
export type BoardFrame = BoardMessage | { type: 'record'; bytes: Uint8Array }

export function encodeFrame(frame: BoardFrame): Uint8Array {
  return frame.type === 'record'
    ? Buffer.concat([Uint8Array.of(RECORD_FRAME), frame.bytes])
    : Buffer.from(String.fromCharCode(MESSAGE_FRAME) + JSON.stringify(frame))
}

/** Undefined for anything malformed. */
export function decodeFrame(frame: Uint8Array): BoardFrame | undefined {
  if (frame[0] === RECORD_FRAME) return { type: 'record', bytes: frame.subarray(1) }
  return frame[0] === MESSAGE_FRAME ? parseFrame(messageSchema, frame.subarray(1)) : undefined
}
