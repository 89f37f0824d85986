/** A result as it is stored. */
import * as z from 'zod'
import type { Result } from '../../../shared/api/views.ts'
import * as field from '../../../shared/fields.ts'
import { instantSchema } from '../../../shared/plan/plan.ts'
import { countSchema, digestSchema, tokenSchema } from './fields.ts'

const meetingSchema = z.strictObject({
  id: field.id,
  title: field.text,
  start: instantSchema,
  end: z.int(),
  clash: z.boolean(),
  observed: z.literal(true).optional(),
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
export const outcomeSchema = z.strictObject({
  number: countSchema,
  /** These two are as in its call. */
  since: z.int(),
  answers: digestSchema,
  /** Whether one's own answer was in it. */
  counted: z.boolean(),
  /** Which of one's Sends was. It may have been made by another copy of this home. */
  send: tokenSchema.optional(),
  /** On a new device: one's times as the organiser passed them on. */
  passedOn: z.array(meetingSchema).optional(),
  /** Whose answers were. Absent for a result from before there were boards, which had everyone's. */
  people: z.array(field.id).optional(),
  /** Absent if the verdict was refused. */
  result: resultSchema.optional(),
})

export type Outcome = z.output<typeof outcomeSchema>

/** An outcome whose verdict was not refused. */
export type Read = Outcome & { result: Result }
