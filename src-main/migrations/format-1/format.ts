/** A plan as release 1.0 stored it. */
import * as z from 'zod'
import { answersSchema } from '../../../shared/answers/answers.ts'
import { preferencesSchema } from '../../../shared/answers/preferences.ts'
import { addressSchema, relayAccessSchema } from '../../../shared/api/routes.ts'
import * as field from '../../../shared/fields.ts'
import { instantSchema, planSchema, resolvedPlanSchema } from '../../../shared/plan/plan.ts'
import { whoSchema } from '../../session/model/entries.ts'
import { countSchema, digestSchema, peerSchema, tokenSchema } from '../../session/model/fields.ts'
import { participantSchema } from '../../session/model/names.ts'
import { resultSchema } from '../../session/model/outcome.ts'
import { dismissalSchema } from '../../session/model/terms.ts'

const oldTermsSchema = z.strictObject({
  revision: countSchema,
  plan: resolvedPlanSchema,
  seats: z.array(z.strictObject({ peer: peerSchema, edition: countSchema }).nullable()),
})
const verdictSchema = z.strictObject({
  run: tokenSchema,
  terms: digestSchema,
  revision: countSchema,
  result: resultSchema,
})
const claimSchema = whoSchema.extend({ seat: field.id, ticket: tokenSchema })

const common = z.strictObject({
  id: tokenSchema,
  createdAt: instantSchema,
  self: peerSchema,
  me: field.id,
  relays: z.array(relayAccessSchema),
  presence: z.record(
    peerSchema,
    z.strictObject({
      addresses: z.array(addressSchema),
      durable: z.boolean(),
      accepted: digestSchema.optional(),
      holds: tokenSchema.optional(),
    }),
  ),
  preferences: preferencesSchema.optional(),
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
  prepared: verdictSchema.optional(),
  decided: verdictSchema.optional(),
  closed: dismissalSchema.optional(),
})

export const format1Schema = z.discriminatedUnion('role', [
  common.extend({
    role: z.literal('organiser'),
    terms: oldTermsSchema,
    source: planSchema,
    secret: tokenSchema,
    announce: z.boolean(),
    autoAdmit: z.boolean(),
    claims: z.record(
      peerSchema,
      claimSchema.extend({
        invited: z.boolean(),
        unwelcome: z.boolean(),
        state: z.enum(['asking', 'seated', 'leaving', ...dismissalSchema.options]),
      }),
    ),
  }),
  common.extend({
    role: z.literal('guest'),
    terms: oldTermsSchema.optional(),
    title: field.text,
    organiser: participantSchema,
    host: peerSchema,
    hostAddresses: z.array(addressSchema),
    secret: tokenSchema.optional(),
    claim: claimSchema,
    farewell: z.strictObject({ retry: z.boolean() }).optional(),
  }),
])

export type Old = z.output<typeof format1Schema>
export type OldVerdict = z.output<typeof verdictSchema>
export type OldTerms = z.output<typeof oldTermsSchema>
