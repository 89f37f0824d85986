/** Preferences: what one participant keeps to themselves. */
import { z } from 'zod'
import { InputError } from './errors.ts'
import * as field from './fields.ts'
import { clockMinutes, machineZone, parseTime } from './time.ts'

export const MAX_COST = 10
export const TENTATIVE_COST = 6
/** What "never" and a clash cost at a meeting where one is optional. */
export const ABSENCE_COST = 20

const COST_MESSAGE = `must be a whole number from 0 to ${MAX_COST}, or "never"`
export const costSchema = z.union(
  [z.int(COST_MESSAGE).min(0, COST_MESSAGE).max(MAX_COST, COST_MESSAGE), z.literal('never')],
  COST_MESSAGE,
)

/** Hours whose `to` is before their `from` run past midnight, from each of `days`. */
export const hoursSchema = z.strictObject({ days: field.days, from: field.clock, to: field.clock })

export const emailSchema = z
  .string()
  .trim()
  .max(320)
  .regex(/^[^\s@]+@[^\s@]+$/, 'must be an email address')

export const pairSchema = z.strictObject({
  meetings: z.tuple([field.id, field.id]).describe("One's own meeting, then anybody's"),
  avoid: z.enum(['near', 'far', 'same-day', 'other-day', 'before', 'after']),
  within: field.gap.describe('For near and far: the gap in minutes under which two meetings are near'),
  cost: costSchema,
})

/** The preferences file. */
export const preferencesSchema = z.strictObject({
  $schema: z.string().max(400).optional(),
  version: field.version,
  zone: field.zone.optional().describe("Defaults to the machine's zone"),
  hours: hoursSchema.optional().describe('Any time outside these is never'),
  calendars: z.array(z.string().min(1).max(4096)).max(100).default([]).describe('Relative to this file'),
  email: emailSchema.optional().describe('Invitations that this address declined are free'),
  times: z
    .array(z.strictObject({ from: field.dateTime, to: field.dateTime, cost: costSchema }))
    .max(50_000)
    .default([])
    .describe('Each overrides the hours, the calendars and the entries before it'),
  pairs: z.array(pairSchema).max(500).default([]),
})

export type Preferences = z.output<typeof preferencesSchema>
export type PreferencesInput = z.input<typeof preferencesSchema>
export type Cost = z.output<typeof costSchema>
export type Hours = z.output<typeof hoursSchema>
export type Pair = z.output<typeof pairSchema>

/** What the schema cannot see: ranges that hold no time. */
export function checkPreferences(preferences: Preferences): Preferences {
  const { hours, times, zone = machineZone() } = preferences
  if (hours && clockMinutes(hours.from) === clockMinutes(hours.to))
    throw new InputError('hours.from and hours.to are the same. For the whole day, give 00:00 and 24:00')
  times.forEach(({ from, to }, index) => {
    if (parseTime(to, zone) <= parseTime(from, zone))
      throw new InputError(`times[${index}].to must be later than its from (found ${from} to ${to})`)
  })
  return preferences
}
