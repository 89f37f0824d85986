/** A Send: what it covers, whom it is for, and how often it has been used. rules/send/ has its life. */
import * as z from 'zod'
import { answersSchema } from '../../../shared/answers/answers.ts'
import * as field from '../../../shared/fields.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { resolvedPlanSchema } from '../../../shared/plan/plan.ts'
import { countSchema, digestSchema, peerSchema, perSeat, tokenSchema } from './fields.ts'

export const scopeSchema = z.strictObject({
  /** The terms' `since.sends`. */
  since: countSchema,
  /** Everything about how the plan is run. */
  method: digestSchema,
  /** Whether a run would open anything but its result. */
  counts: z.boolean(),
  /** Each participant, with a hash of their name and organization. */
  people: perSeat(z.tuple([field.id, z.string().max(16)])),
  meetings: z
    .array(
      z.strictObject({
        id: field.id,
        times: digestSchema,
        required: perSeat(field.id),
        optional: perSeat(field.id),
        observers: perSeat(field.id).optional(),
      }),
    )
    .max(LIMITS.meetings),
  rules: resolvedPlanSchema.shape.rules,
})

export type Scope = z.output<typeof scopeSchema>

/** A holder's place. Its seat may be known before its occupant is. */
export const placesSchema = perSeat(z.strictObject({ id: field.id, peer: peerSchema.optional() }).nullable())

export type Places = z.output<typeof placesSchema>

/** Counts stop here, so that a runner who reports a huge one cannot make another's overflow. */
export const MAX_USES = 1_000

const usesSchema = z.int().min(0).max(MAX_USES)

export const useSchema = z.strictObject({ runs: usesSchema, results: usesSchema })

export type Use = z.output<typeof useSchema>

/** Each holder's HPKE key, by its identity. */
export type HolderKeys = Record<string, string>

export const sendSchema = z.strictObject({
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

export type Send = z.output<typeof sendSchema>

export const lastEdition = ({ editions }: Send): Send['editions'][number] => editions[editions.length - 1]

/** The id of a Send that was carried over from before there were boards. */
export const CARRIED_SEND = '0'.repeat(32)
