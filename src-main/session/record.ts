/** Everything about one plan that survives a restart. This is a stored format: extend it only compatibly. */
import { z } from 'zod'
import { answersSchema } from '../../shared/answers.ts'
import { addressSchema, relayAccessSchema } from '../../shared/connection.ts'
import * as field from '../../shared/fields.ts'
import { instantSchema, planSchema, resolvedPlanSchema } from '../../shared/plan.ts'
import { preferencesSchema } from '../../shared/preferences.ts'
import { claimSchema, dismissalSchema, presenceSchema } from './messages.ts'
import { countSchema, digestSchema, peerSchema, termsSchema, tokenSchema } from './terms.ts'

const verdictSchema = z.strictObject({
  run: tokenSchema,
  terms: digestSchema,
  /** The same for all attendees, and higher after each re-plan: the SEQUENCE of the calendar entries. */
  revision: countSchema,
  result: z.strictObject({
    status: z.enum(['scheduled', 'no-solution']),
    proven: z.boolean(),
    meetings: z.array(
      z.strictObject({
        id: field.id,
        title: field.text,
        start: instantSchema,
        end: z.int(),
        clash: z.boolean(),
      }),
    ),
    stats: z.strictObject({ solveMs: z.number(), rounds: z.number(), bytes: z.number() }),
  }),
})

const common = z.strictObject({
  id: tokenSchema,
  createdAt: instantSchema,
  /** One's own identity and participant id. */
  self: peerSchema,
  me: field.id,
  relays: z.array(relayAccessSchema),
  /** The last that was heard of each other peer. */
  presence: z.record(peerSchema, presenceSchema),

  preferences: preferencesSchema.optional(),
  /** The answers last accepted with, the plan that they are for, and what other plans had agreed by then. */
  frozen: z
    .strictObject({
      plan: digestSchema,
      answers: answersSchema,
      agreed: z.array(z.tuple([z.int(), z.int()])),
    })
    .optional(),
  accepted: z.strictObject({ terms: digestSchema, runsBefore: countSchema }).optional(),
  change: z.string().optional(),

  runs: countSchema,
  /** A run's result, stored but not shown until the organiser has decided on it. */
  prepared: verdictSchema.optional(),
  decided: verdictSchema.optional(),
  closed: dismissalSchema.optional(),
})

const organiserSchema = common.extend({
  role: z.literal('organiser'),
  terms: termsSchema,
  source: planSchema,
  secret: tokenSchema,
  announce: z.boolean(),
  autoAdmit: z.boolean(),
  /** Everyone who has asked for a seat, and what came of it. */
  claims: z.record(
    peerSchema,
    claimSchema.extend({
      invited: z.boolean(),
      /** Was once refused or removed, and so is never admitted unasked. */
      unwelcome: z.boolean(),
      state: z.enum(['asking', 'seated', 'leaving', ...dismissalSchema.options]),
    }),
  ),
})

const guestSchema = common.extend({
  role: z.literal('guest'),
  /** Absent until admitted. */
  terms: termsSchema.optional(),
  title: field.text,
  organiser: resolvedPlanSchema.shape.participants.element,
  host: peerSchema,
  /** From the invitation, or from where the plan was announced. */
  hostAddresses: z.array(addressSchema),
  secret: tokenSchema.optional(),
  claim: claimSchema,
  /** Set from leaving until the organiser has heard of it. */
  farewell: z.strictObject({ retry: z.boolean() }).optional(),
})

export const recordSchema = z.discriminatedUnion('role', [organiserSchema, guestSchema])

export type SessionRecord = z.output<typeof recordSchema>
export type CommonRecord = z.output<typeof common>
export type OrganiserRecord = z.output<typeof organiserSchema>
export type GuestRecord = z.output<typeof guestSchema>
export type Verdict = z.output<typeof verdictSchema>
