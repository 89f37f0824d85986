/** A plan: what all of its participants know. */
import * as z from 'zod'
import * as field from '../fields.ts'
import { LIMITS } from '../limits.ts'
import { hasOffset, MINUTE, type Interval } from '../time/time.ts'

const limit = (count: number, things: string): string => `has more than the limit of ${count} ${things}`

const participantSchema = z.strictObject({
  id: field.id,
  name: field.text.optional().describe('Defaults to the id'),
  organization: field.text.optional().describe('Defaults to the id'),
  email: field.mailAddress.optional().describe('For mail. It stays with the organiser'),
})

const timesSchema = z.strictObject({
  zone: field.zone,
  from: field.date,
  to: field.date.describe('The last day, itself included'),
  days: field.days,
  hours: z.tuple([field.clock, field.clock]),
  step: z.int().min(1).max(1440).default(30).describe('Minutes from one candidate start to the next'),
})

const attendees = z.array(field.id).max(LIMITS.participants, limit(LIMITS.participants, 'participants'))

/** Others' apps open it, so it may start nothing but a browser. */
function isWebAddress(text: string): boolean {
  return /^https?:\/\/[^\s\p{Cc}]+$/iu.test(text) && URL.canParse(text)
}

const meetingSchema = z.strictObject({
  id: field.id,
  title: field.text.optional().describe('Defaults to the id'),
  minutes: z.int().min(1).max(44_640),
  required: attendees.default([]),
  optional: attendees.default([]),
  observers: attendees.optional().describe('Those who are told the time without attending'),
  starts: z
    .array(field.dateTime.refine(hasOffset, 'needs an offset, as in 2027-03-22T09:00:00Z'))
    .min(1, 'must list at least one start')
    .max(LIMITS.starts, limit(LIMITS.starts, 'starts'))
    .optional()
    .describe('Candidate starts, in place of those that `times` gives'),
  location: field.text.optional(),
  url: z
    .string()
    .trim()
    .max(2000, 'is longer than 2,000 characters')
    .refine(isWebAddress, 'must be an address that begins with https:// or http://')
    .optional()
    .describe('A link for attendees, such as a video call'),
  notes: z
    .string()
    .trim()
    .min(1, 'must not be empty')
    .max(4000, 'is longer than 4,000 characters')
    .optional(),
})

const ruleSchema = z.strictObject({
  kind: z.enum(['before', 'apart']),
  meetings: z.array(field.id).min(2, 'must name at least two meetings').max(LIMITS.meetings),
  gap: field.gap,
})

const protocolSchema = z.enum(['sealed', 'psyncbb'])
const searchSchema = z.enum(['exact', 'fixed'])
const rulesSchema = z.array(ruleSchema).max(200, limit(200, 'rules'))

const participantsOf = <T extends z.ZodType>(participant: T): z.ZodArray<T> =>
  z
    .array(participant)
    .min(1, 'must list at least two participants')
    .max(LIMITS.participants, limit(LIMITS.participants, 'participants'))

const meetingsOf = <T extends z.ZodType>(meeting: T): z.ZodArray<T> =>
  z
    .array(meeting)
    .min(1, 'must list at least one meeting')
    .max(LIMITS.meetings, limit(LIMITS.meetings, 'meetings'))

const repeatSchema = z.strictObject({ everyWeeks: z.int().min(1).max(52), count: z.int().min(2).max(104) })

/** How a plan goes ahead. None has a default here, so that a file without them keeps its digest. */
const conduct = {
  holders: z
    .union([z.enum(['first', 'all']), attendees], 'must be "first", "all" or a list of ids')
    .optional()
    .describe(
      'Who computes. By default, the first-listed members of the first three organizations, or of two for several meetings',
    ),
  late: z
    .enum(['wait', 'skip'])
    .optional()
    .describe('Whether a required person who misses the deadline is waited for (the default) or left out'),
  open: z.boolean().optional().describe('With one meeting: anyone with the link may add themself'),
  hideGuests: z.boolean().optional().describe('Only the organiser learns who the guests are'),
  notice: z.int().min(0).max(527_040).optional().describe('Minutes from the run to the first possible start'),
  ifNone: z.literal('nearest').optional().describe('Propose the nearest schedule if none suits everyone'),
}

/** The plan file. */
export const planSchema = z.strictObject({
  $schema: z.string().max(400).optional(),
  version: field.version,
  title: field.text,
  protocol: protocolSchema.default('sealed'),
  participants: participantsOf(participantSchema),
  times: timesSchema.optional().describe('May be left out when every meeting lists its starts'),
  meetings: meetingsOf(meetingSchema),
  rules: rulesSchema.default([]),
  ...conduct,
  search: searchSchema
    .optional()
    .describe('"exact" (the default) always finds the best schedule. "fixed" opens nothing on the way'),
  deadline: field.dateTime
    .refine(hasOffset, 'needs an offset, as in 2027-03-19T17:00:00Z')
    .optional()
    .describe('Then the plan goes ahead without optional people who have not answered'),
  repeat: repeatSchema.optional().describe("A series at the same clock time in the plan's zone"),
})

/** Up to the year 3000. */
export const instantSchema = z.int().min(-32_503_680_000_000).max(32_503_680_000_000)

/** The plan as the organiser shares it: defaults filled in and every start an instant, in rising order. */
export const resolvedPlanSchema = z.strictObject({
  title: field.text,
  protocol: protocolSchema,
  participants: participantsOf(z.strictObject({ id: field.id, name: field.text, organization: field.text })),
  meetings: meetingsOf(
    meetingSchema.extend({ title: field.text, starts: z.array(instantSchema).min(1).max(LIMITS.starts) }),
  ),
  rules: rulesSchema,
  ...conduct,
  /** Absent in an exact plan. Safety words and stored Sends depend on that. */
  search: z.literal('fixed').optional(),
  deadline: instantSchema.optional(),
  repeat: repeatSchema.extend({ zone: field.zone }).optional(),
})

export type Plan = z.output<typeof planSchema>
export type PlanInput = z.input<typeof planSchema>
export type ResolvedPlan = z.output<typeof resolvedPlanSchema>
export type Participant = ResolvedPlan['participants'][number]
export type Meeting = ResolvedPlan['meetings'][number]
export type Rule = ResolvedPlan['rules'][number]
export type Protocol = ResolvedPlan['protocol']

export function attends(meeting: Meeting, participant: string): boolean {
  return meeting.required.includes(participant) || meeting.optional.includes(participant)
}

export function observes(meeting: Meeting, participant: string): boolean {
  return meeting.observers?.includes(participant) ?? false
}

/** Whether a result tells them the meeting's time. */
export function isTold(meeting: Meeting, participant: string): boolean {
  return attends(meeting, participant) || observes(meeting, participant)
}

/** From the first candidate start to the last candidate end. */
export function planWindow({ meetings }: ResolvedPlan): Interval {
  return [
    Math.min(...meetings.map(({ starts }) => starts[0])),
    Math.max(...meetings.map(({ starts, minutes }) => starts[starts.length - 1] + minutes * MINUTE)),
  ]
}
