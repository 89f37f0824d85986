/** What a board's records hold once they are decrypted. Each replaces the last of its kind from the same writer. */
import * as z from 'zod'
import { wholePoint } from '#platform/crypto'
import { addressSchema } from '../../../shared/api/routes.ts'
import * as field from '../../../shared/fields.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { instantSchema } from '../../../shared/plan/plan.ts'
import { proofSchema } from '../../board/charter.ts'
import { countSchema, digestSchema, peerSchema, perSeat, tokenSchema } from './fields.ts'
import { namesSchema } from './names.ts'
import { placesSchema, scopeSchema, useSchema } from './send.ts'
import { termsSchema } from './terms.ts'

export const MAX_ADDRESSES = 24

export function isPublicKey(text: string): boolean {
  return wholePoint(Buffer.from(text, 'base64'))?.toString('base64') === text
}

const publicKeySchema = z.base64().max(88).refine(isPublicKey)
const outputs = <T extends z.ZodType>(each: T): z.ZodRecord<z.ZodString, T> =>
  z.record(z.string().max(100), each)

export const whoSchema = z.strictObject({ name: field.text, organization: field.text.optional() })
export const openingsSchema = outputs(z.strictObject({ share: z.int(), salt: tokenSchema }))

/** Everything that the runners must agree on before a run, and that a verdict is then about. */
export const callSchema = z.strictObject({
  run: tokenSchema,
  number: countSchema,
  /** The present, by the fastest of the runners' clocks. */
  at: instantSchema,
  /** Minutes from then to the first possible start. Null for a plan that is solved as written. */
  notice: countSchema.nullable(),
  /** The terms' `since.results`. */
  since: countSchema,
  /** Hashes of the plan, and of which answers stood. */
  scope: digestSchema,
  answers: digestSchema,
  /** Those whose answers count, each with the very record that does. */
  counted: perSeat(
    z.strictObject({
      id: field.id,
      peer: peerSchema,
      send: tokenSchema,
      edition: countSchema,
      record: z.string().max(22),
    }),
  ),
  /** Those of them who compute, and any trustees, in the order of the channel. */
  runners: perSeat(field.id).min(2),
  skipped: perSeat(field.id),
  meetings: z
    .array(z.strictObject({ id: field.id, times: digestSchema }))
    .min(1)
    .max(LIMITS.meetings),
})
export type Call = z.output<typeof callSchema>

/** A call without what is settled only when the runners meet. */
export type Proposal = Omit<Call, 'run' | 'number' | 'at'>

/** The runners' identities, in the order of the channel. A trustee has no answer to count, and its id is its identity. */
export function runnersOf({ runners, counted }: Proposal): string[] {
  return runners.map((runner) => counted.find(({ id }) => id === runner)?.peer ?? runner)
}

const entryOf = <K extends string, F extends z.ZodRawShape>(
  kind: K,
  fields: F,
): z.ZodObject<{ kind: z.ZodLiteral<K> } & F, z.core.$strict> =>
  z.strictObject({ kind: z.literal(kind), ...fields })

/** One runner's part of a verdict. The record's signature is its signature on the call and on all commitments. */
export const verdictPartSchema = entryOf('verdict', {
  call: callSchema,
  /** Nobody stopped the run. Whether a fixed search proved its result is one of its outputs. */
  finished: z.boolean(),
  solveMs: countSchema,
  /** By runner. Empty under psyncbb, where each has its result from the protocol itself. */
  commitments: perSeat(outputs(digestSchema)),
  /** Under psyncbb, for those who were left out. */
  scheduled: z.boolean().optional(),
  /** This runner's openings: those for everyone, and those of each counted person, sealed to them. */
  common: openingsSchema,
  sealedOpenings: perSeat(z.base64().max(16_384)),
})

export const entrySchema = z.discriminatedUnion('kind', [
  // The organiser's. A door is encrypted under one link's secret, and all else under the key that it holds.
  entryOf('door', { key: digestSchema, names: namesSchema.optional() }),
  entryOf('terms', { terms: termsSchema }),
  /** For someone who was removed, and so can read nothing else. */
  entryOf('removal', { peer: peerSchema, joinId: tokenSchema }),
  /** For a new device: its seat's times in the verdict of that number, sealed to it. */
  entryOf('times', { peer: peerSchema, joinId: tokenSchema, number: countSchema }),

  /** The join id is fresh for each join, so that a second try is not taken for the first. */
  entryOf('claim', {
    joinId: tokenSchema,
    seat: field.id,
    /** The HPKE key to which envelopes and results are sealed. */
    key: publicKeySchema,
    proof: proofSchema.optional(),
    /** When they added themself to an open plan. */
    added: instantSchema.optional(),
    who: whoSchema.optional(),
    left: z.strictObject({ retry: z.boolean() }).optional(),
    /** Asks to take the seat over from another device of the same person. */
    newDevice: z.literal(true).optional(),
  }),
  /** A hidden guest's name, sealed to the organiser's `key`. */
  entryOf('introduction', { joinId: tokenSchema, key: publicKeySchema }),
  /** A guest's choice about mail, sealed to the organiser's `key`. Each change is a new edition. */
  entryOf('mail', { joinId: tokenSchema, key: publicKeySchema, edition: countSchema }),
  /** To take a holder's open place. The board's order decides between two. `since` is the terms' `since.offers`. */
  entryOf('offer', { joinId: tokenSchema, since: countSchema, group: z.string().max(LIMITS.text) }),
  entryOf('answer', {
    joinId: tokenSchema,
    /** Absent once it was taken back. */
    sent: z
      .strictObject({
        send: tokenSchema,
        edition: countSchema,
        scope: scopeSchema,
        holders: placesSchema,
        volunteer: z.boolean(),
        sealedTo: perSeat(z.strictObject({ peer: peerSchema, key: publicKeySchema })).optional(),
        /** The verdict whose agreed time its writer can no longer make. */
        withdraws: countSchema.optional(),
      })
      .optional(),
    /** Tells two sharings of one answer apart, whose shares must never be mixed. */
    sharing: z.string().max(32).optional(),
  }),
  /** A piece of one holder's share of an envelope, sealed to it. `answer` is a hash of the whole answer entry. */
  entryOf('share', {
    answer: digestSchema,
    place: countSchema,
    piece: countSchema,
    pieces: z.int().min(1).max(64),
  }),
  entryOf('status', {
    joinId: tokenSchema,
    addresses: z.array(addressSchema).max(MAX_ADDRESSES),
    durable: z.boolean(),
    /** The last verdict that it has read. */
    read: countSchema.optional(),
    /** The run that it takes part in, and the run that its user wants stopped. */
    running: tokenSchema.optional(),
    stop: tokenSchema.optional(),
    /** Why it ended a run or refused a verdict. Its user must send again. */
    fault: z.string().max(2000).optional(),
    /** A runner's: how often it has used each Send on the board, and the answers whose share it cannot read. */
    uses: perSeat(useSchema.extend({ peer: peerSchema, send: tokenSchema })),
    unreadable: perSeat(z.string().max(22)),
    /** Those of them whose share is not on the board at all. */
    missing: perSeat(z.string().max(22)).optional(),
    /** Its user does not want a holder's open place. */
    declines: z.literal(true).optional(),
  }),
  verdictPartSchema,
])

export type Entry = z.output<typeof entrySchema>
export type EntryOf<K extends Entry['kind']> = Extract<Entry, { kind: K }>
export type Sent = NonNullable<EntryOf<'answer'>['sent']>
export type Who = z.output<typeof whoSchema>

/** Which of its writer's slots an entry belongs in. */
export function slotName(entry: Entry): string {
  if (entry.kind === 'share') return `share ${entry.place} ${entry.piece}`
  if (entry.kind === 'verdict') return `verdict ${entry.call.number}`
  return entry.kind === 'removal' || entry.kind === 'times' ? `${entry.kind} ${entry.peer}` : entry.kind
}
