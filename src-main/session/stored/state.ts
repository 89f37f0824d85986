/** All about one plan that survives a restart, besides the copy of its board. This is a stored format. */
import { z } from 'zod'
import { answersSchema } from '../../../shared/answers.ts'
import { addressSchema, relayAccessSchema } from '../../../shared/connection.ts'
import * as field from '../../../shared/fields.ts'
import { instantSchema, planSchema, resolvedPlanSchema } from '../../../shared/plan.ts'
import { preferencesSchema } from '../../../shared/preferences.ts'
import { proofSchema } from '../../board/charter.ts'
import { placesSchema, scopeSchema, useSchema } from '../consent.ts'
import { countSchema, digestSchema, peerSchema, tokenSchema } from '../digest.ts'
import { namesSchema, participantSchema } from '../names.ts'
import { verdictPartSchema, whoSchema } from '../records/entries.ts'
import { dismissalSchema, termsSchema } from '../terms.ts'

const meetingSchema = z.strictObject({
  id: field.id,
  title: field.text,
  start: instantSchema,
  end: z.int(),
  clash: z.boolean(),
})

export const resultSchema = z.strictObject({
  status: z.enum(['scheduled', 'no-solution']),
  proven: z.boolean(),
  finished: z.literal(true).optional(),
  meetings: z.array(meetingSchema),
  skipped: z.array(field.id).optional(),
  dropped: z.array(field.id).optional(),
  nearest: z.array(meetingSchema.extend({ suitsAll: z.boolean() })).optional(),
  suiting: z.array(field.id).optional(),
  stats: z.strictObject({ solveMs: z.number(), rounds: z.number(), bytes: z.number() }),
})

/** A verdict as this participant read it. Its number is the SEQUENCE of the calendar entries. */
const outcomeSchema = z.strictObject({
  number: countSchema,
  round: z.int(),
  /** As in its call. */
  answers: digestSchema,
  /** Whether one's own answer was in it. */
  counted: z.boolean(),
  /** Whose answers were. Absent for a result of format 1, which had everyone's. */
  people: z.array(field.id).optional(),
  /** Absent if the verdict was refused. */
  result: resultSchema.optional(),
})

const sendSchema = z.strictObject({
  id: tokenSchema,
  /** What was on view, and what was agreed to. */
  plan: resolvedPlanSchema,
  scope: scopeSchema,
  holders: placesSchema,
  volunteer: z.boolean(),
  /** The other holders' keys, each from when it was first known. */
  keys: z.record(peerSchema, z.base64()).optional(),
  /** The holders of its first envelope. A verdict on it needs the signatures of them all. */
  sealedTo: z.array(peerSchema).optional(),
  /** The last few. A calendar that changes makes a new edition of the same Send. */
  editions: z.array(z.strictObject({ edition: countSchema, answers: answersSchema })).min(1),
  /** What other plans had agreed when the last edition was made. */
  agreed: z.array(z.tuple([z.int(), z.int()])),
  used: useSchema,
  withdraws: countSchema.optional(),
})

const common = z.strictObject({
  id: tokenSchema,
  createdAt: instantSchema,
  /** One's own identity and the organiser's. */
  self: peerSchema,
  host: peerSchema,
  /** One's id in the plan on the board. Empty in a kept invitation until a seat is chosen. */
  me: z.string(),
  joinId: tokenSchema,
  keys: z.strictObject({ public: z.base64(), private: z.base64().optional() }),
  names: namesSchema,
  relays: z.array(relayAccessSchema),

  preferences: preferencesSchema.optional(),
  /** The last few, oldest first: a verdict can come after the next Send. */
  sends: z.array(sendSchema),
  /** Whether the last of them has not been taken back, and if it was, why. */
  sendStands: z.boolean(),
  change: z.string().optional(),
  /** What the others are told of a run or a verdict that this app refused. */
  fault: z.string().optional(),

  runs: countSchema,
  /** As a runner: how often each Send was used, by its sender's identity and its id. */
  ledger: z.record(z.string(), useSchema),
  /** The last run that it finished. This is stored with its counts, before any share of the result leaves. */
  prepared: z
    .strictObject({
      part: verdictPartSchema,
      stats: resultSchema.shape.stats,
      result: resultSchema.optional(),
    })
    .optional(),
  /** By number. */
  decided: z.array(outcomeSchema).optional(),
  closed: dismissalSchema.optional(),

  /** What format 1 knew, and the board does not say until everyone has been back. */
  release1: z
    .strictObject({
      /** What `accept` took then, and what it is called now. */
      terms: z.tuple([digestSchema, digestSchema]).optional(),
      peers: z.record(
        peerSchema,
        z.strictObject({ addresses: z.array(addressSchema), accepted: z.boolean(), informed: z.boolean() }),
      ),
      requests: z.array(
        whoSchema.extend({ peer: peerSchema, joinId: tokenSchema, seat: field.id, invited: z.boolean() }),
      ),
      /** A result that was stored unseen, until the organiser's decision is heard. */
      unseen: z.strictObject({ run: tokenSchema, outcome: outcomeSchema }).optional(),
    })
    .optional(),
})

const linkSchema = z.strictObject({
  secret: tokenSchema,
  /** Its public key, kept so that it is worked out once. */
  pass: peerSchema,
  seat: field.id.optional(),
  /** `nearby` is given to anyone who asks while the plan is announced; `inherited` to one guest under format 1. */
  kind: z.enum(['invitation', 'nearby', 'inherited']),
})

const organiserSchema = common.extend({
  role: z.literal('organiser'),
  key: digestSchema,
  terms: termsSchema,
  source: planSchema,
  /** Makes the placeholders of hidden guests. */
  salt: tokenSchema,
  links: z.array(linkSchema),
  announce: z.boolean(),
  /** Those who added themselves, and so are not in `source`. */
  added: z.array(field.id),
  /** The name of the last to leave for good, while their seat is free. */
  departed: z.strictObject({ seat: field.id, name: field.text }).optional(),
})

const guestSchema = common.extend({
  role: z.literal('guest'),
  /** Both are absent until a board has been reached. */
  key: digestSchema.optional(),
  terms: termsSchema.optional(),
  /** What format 1 showed until then. */
  release1Preview: z.strictObject({ title: field.text, organiser: participantSchema }).optional(),
  hostAddresses: z.array(addressSchema),
  /** The secrets of one's links, each with its proof of one's identity. */
  links: z.array(z.strictObject({ secret: tokenSchema, proof: proofSchema })),
  /** The seat that was asked for, by the id that its user knows. Until it is `settled`, they are only looking. */
  seatRequest: whoSchema.partial().extend({ as: field.id.optional(), settled: z.boolean().optional() }),
  who: whoSchema.optional(),
  added: instantSchema.optional(),
  /** Set from leaving until the board has it. */
  leaveNotice: z.strictObject({ retry: z.boolean() }).optional(),
})

export const stateSchema = z.discriminatedUnion('role', [organiserSchema, guestSchema])

export type SessionState = z.output<typeof stateSchema>
export type CommonState = z.output<typeof common>
export type OrganiserState = z.output<typeof organiserSchema>
export type GuestState = z.output<typeof guestSchema>
export type Outcome = z.output<typeof outcomeSchema>
export type Send = z.output<typeof sendSchema>
export type InvitationLink = z.output<typeof linkSchema>
