/** The names behind the placeholders of a plan with hidden guests. See rules/names.ts. */
import * as z from 'zod'
import * as field from '../../../shared/fields.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { resolvedPlanSchema } from '../../../shared/plan/plan.ts'

export const participantSchema = resolvedPlanSchema.shape.participants.element

export const detailsSchema = resolvedPlanSchema.shape.meetings.element.pick({
  id: true,
  title: true,
  location: true,
  url: true,
  notes: true,
})

export const namesSchema = z.strictObject({
  people: z.array(z.tuple([field.id, participantSchema])).max(LIMITS.participants),
  meetings: z.array(z.tuple([field.id, detailsSchema])).max(LIMITS.meetings),
  /** A guest's: the same for guests of one organization, and absent for the organiser's colleagues. */
  group: field.id.optional(),
})

export type Names = z.output<typeof namesSchema>

export const NO_NAMES: Names = { people: [], meetings: [] }
