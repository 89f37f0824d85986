/** Preferences: what one participant keeps to themselves. */
import * as z from 'zod'
import { accountSchema, addressFault, hiddenAddress, isAddress, isHidden, HIDDEN } from './addresses.ts'
import { InputError } from '../errors.ts'
import * as field from '../fields.ts'
import { clockMinutes, machineZone, parseTime } from '../time/time.ts'

export const MAX_COST = 10
/** "If need be": a tentative event, or the margin of one's hours. */
export const TENTATIVE_COST = 6
/** What "never" and a clash cost at a meeting where one is optional. */
export const ABSENCE_COST = 20

const COST_MESSAGE = `must be a whole number from 0 to ${MAX_COST}, or "never"`
export const costSchema = z.union(
  [z.int(COST_MESSAGE).min(0, COST_MESSAGE).max(MAX_COST, COST_MESSAGE), z.literal('never')],
  COST_MESSAGE,
)

/** Hours whose `to` is before their `from` run past midnight, from each of `days`. */
export const hoursSchema = z.strictObject({
  days: field.days,
  from: field.clock,
  to: field.clock,
  margin: z.int().min(0).max(720).optional().describe('Minutes on either side that count as "if need be"'),
})

/** A new user's, in the app. */
export const DEFAULT_HOURS: Hours = {
  days: ['mon', 'tue', 'wed', 'thu', 'fri'],
  from: '09:00',
  to: '17:00',
  margin: 120,
}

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
  hours: hoursSchema.optional().describe('Any time outside these and their margin is never'),
  calendars: z
    .array(z.string().min(1, 'must not be empty').max(4096))
    .max(100)
    .default([])
    .describe('Paths relative to this file, and addresses (https:, webcal:)'),
  accounts: z.array(accountSchema).max(20).optional().describe('CalDAV accounts'),
  buffer: z.int().min(0).max(1440).optional().describe('Minutes to keep free around busy events'),
  email: emailSchema.optional().describe('Invitations that this address declined are free'),
  times: z
    .array(z.strictObject({ from: field.dateTime, to: field.dateTime, cost: costSchema }))
    .max(50_000)
    .default([])
    .describe('Each overrides the hours, the calendars and the entries before it'),
  pairs: z.array(pairSchema).max(500).default([]),
  declined: z
    .array(z.strictObject({ from: field.dateTime, to: field.dateTime }))
    .max(500)
    .optional()
    .describe('Where these are never, they are not proposed as the nearest time either'),
})

export type Preferences = z.output<typeof preferencesSchema>
export type PreferencesInput = z.input<typeof preferencesSchema>
export type Cost = z.output<typeof costSchema>
export type Hours = z.output<typeof hoursSchema>
export type Pair = z.output<typeof pairSchema>

/** What the schema cannot see: ranges that hold no time, and addresses that may not be fetched. */
export function checkPreferences(preferences: Preferences): Preferences {
  const { hours, times, declined = [], calendars, zone = machineZone() } = preferences
  if (hours && clockMinutes(hours.from) === clockMinutes(hours.to))
    throw new InputError('hours.from and hours.to are the same. For the whole day, give 00:00 and 24:00')
  for (const [name, spans] of Object.entries({ times, declined }))
    spans.forEach(({ from, to }, index) => {
      if (parseTime(to, zone) <= parseTime(from, zone))
        throw new InputError(`${name}[${index}].to must be later than its from (found ${from} to ${to})`)
    })
  calendars.forEach((calendar, index) => {
    const fault = isAddress(calendar) && addressFault(calendar)
    if (fault) throw new InputError(`calendars[${index}] ${fault}`)
  })
  return preferences
}

/** For a view: of an address only its host is left, and of an account all but its password. */
export function withoutSecrets(preferences: Preferences): Preferences {
  const { calendars, accounts } = preferences
  return {
    ...preferences,
    calendars: calendars.map((calendar) => (isAddress(calendar) ? hiddenAddress(calendar) : calendar)),
    ...(accounts && { accounts: accounts.map((account) => ({ ...account, password: HIDDEN })) }),
  }
}

/** Undoes `withoutSecrets`. A password goes back only to the server and user that it was given for. */
export function withSecretsOf(shown: Preferences, stored: Preferences | undefined): Preferences {
  const lost = (field: string): never => {
    throw new InputError(`${field} has its secret hidden. Give it again in full`)
  }
  const addresses = stored?.calendars.filter(isAddress) ?? []
  const calendars = shown.calendars.map((calendar, index) => {
    if (!isHidden(calendar)) return calendar
    return addresses.find((address) => hiddenAddress(address) === calendar) ?? lost(`calendars[${index}]`)
  })
  const accounts = shown.accounts?.map((account, index) => {
    if (account.password !== HIDDEN) return account
    const known = stored?.accounts?.find(
      ({ server, user }) => server === account.server && user === account.user,
    )
    return { ...account, password: known?.password ?? lost(`accounts[${index}]`) }
  })
  return { ...shown, calendars, ...(accounts && { accounts }) }
}
