/** Fields that plans and preferences have in common. Each message completes "<field> ...". */
import * as z from 'zod'
import { LIMITS } from './limits.ts'
import { isDate, isTime, isZone, WEEKDAYS } from './time/time.ts'
import { VERSION } from './version.ts'

export const version = z.literal(1, `must be 1; a higher version needs a newer Tacit than this ${VERSION}`)

export const text = z
  .string()
  .trim()
  .min(1, 'must not be empty')
  .max(LIMITS.text, `is longer than the limit of ${LIMITS.text} characters`)

export const id = z.string().trim().min(1, 'must not be empty').max(64, 'is longer than 64 characters')

/** One mailbox and nothing else, so that it can stand in a header as it is. */
export const mailAddress = z
  .string()
  .trim()
  .max(254)
  .regex(
    /^[^\s\p{C}@<>()[\]\\,;:"]+@[\p{L}\p{M}\p{N}-]+(\.[\p{L}\p{M}\p{N}-]+)*$/u,
    'must be one e-mail address, such as ada@example.org',
  )

export const zone = z.string().trim().max(64).refine(isZone, 'must be a time zone such as Europe/Berlin')

export const date = z
  .string()
  .trim()
  .regex(/^[12]\d{3}-\d\d-\d\d$/, { message: 'must be a date such as 2027-03-22', abort: true })
  .refine(isDate, 'is not a day of the calendar')

export const clock = z
  .string()
  .trim()
  .regex(/^(([01]?\d|2[0-3]):[0-5]\d|24:00)(:00)?$/, 'must be a 24-hour time such as 09:00 or 17:30')

export const dateTime = z
  .string()
  .trim()
  .regex(/^[12]\d{3}-\d\d-\d\d[Tt ]\d\d:\d\d(:\d\d(\.\d{1,9})?)?([Zz]|[+-]\d\d(:?\d\d)?)?$/, {
    message: 'must be a date and time such as 2027-03-22T09:00',
    abort: true,
  })
  .refine(isTime, 'is not a time of the calendar')

export const days = z
  .array(z.enum(WEEKDAYS))
  .min(1, 'must name at least one day')
  .max(31)
  .default(['mon', 'tue', 'wed', 'thu', 'fri'])

/** A gap in minutes, up to a year. */
export const gap = z.int().min(0).max(527_040).default(0)
