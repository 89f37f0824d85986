/** What a home stores of one plan's mail. It outlasts the plan until the relay has every letter. This is a stored format. */
import * as z from 'zod'
import { occurrencesOf } from '../../../shared/plan/series.ts'
import { mailAccessSchema, type MailAccess } from '../../network/mail.ts'

const entrySchema = z.strictObject({
  uid: z.string(),
  title: z.string(),
  start: z.int(),
  end: z.int(),
  description: z.string(),
  location: z.string().optional(),
  url: z.string().optional(),
  repeat: z.strictObject({ everyWeeks: z.int(), count: z.int(), zone: z.string() }).optional(),
})

export function isOver(entry: z.output<typeof entrySchema>, now: number): boolean {
  return occurrencesOf(entry, [entry.start, entry.end]).every(([, end]) => end <= now)
}

const contentSchema = z.strictObject({
  subject: z.string(),
  body: z.string(),
  link: z.string(),
  /** The organiser's. */
  name: z.string(),
  replyTo: z.string().optional(),
  event: z
    .strictObject({
      method: z.enum(['REQUEST', 'CANCEL']),
      sequence: z.int(),
      entry: entrySchema,
      optional: z.boolean(),
    })
    .optional(),
  /** When it is out of date, for one without an event. */
  until: z.int().optional(),
})
export type Content = z.output<typeof contentSchema>

const letterSchema = z.strictObject({
  /** It follows from what the letter is about, so that an older copy of the home gives it the same one. */
  id: z.string(),
  seat: z.string(),
  kind: z.enum([
    'invitation',
    'reminder',
    'needed',
    'nearest',
    'result',
    'change',
    'cancellation',
    'new-device',
  ]),
  to: z.string(),
  at: z.int(),
  /** The public key of the link in it. */
  pass: z.string().optional(),
  state: z.enum(['queued', 'sent', 'refused']),
  why: z.string().optional(),
  atRelay: z.boolean(),
  /** Kept until it is sent, since a relay that is restored from a backup may have lost it. */
  content: contentSchema.optional(),
})
export type StoredLetter = z.output<typeof letterSchema>

export const isQueued = ({ state }: StoredLetter): boolean => state === 'queued'
/** Whether it waits in this app, and not at the relay. */
export const isHere = (letter: StoredLetter): boolean => isQueued(letter) && !letter.atRelay

/** Whether it waits in this app, and is still worth sending. This is never stored, since the clock may be wrong. */
export function isToHandOver(letter: StoredLetter, now: number): boolean {
  const { event, until = Infinity } = letter.content ?? {}
  return isHere(letter) && (event ? !isOver(event.entry, now) : now < until)
}

/** A meeting as it was last mailed, and who has it in their calendar. */
const bookingSchema = z.strictObject({
  entry: entrySchema,
  sequence: z.int(),
  readers: z.array(
    z.strictObject({ seat: z.string(), to: z.string(), zone: z.string().optional(), optional: z.boolean() }),
  ),
})
export type Booking = z.output<typeof bookingSchema>

export const planMailSchema = z.strictObject({
  access: mailAccessSchema,
  /** Oldest first. */
  letters: z.array(letterSchema),
  bookings: z.array(bookingSchema),
  /** Above any sequence that was mailed and is not in `bookings`. */
  leastSequence: z.int(),
  /** Of the clock, since the plan was deleted with letters that could not be handed over. */
  readings: z.array(z.number()).optional(),
})
export type PlanMail = z.output<typeof planMailSchema>

export const newMail = (access: MailAccess): PlanMail => ({
  access,
  letters: [],
  bookings: [],
  leastSequence: 0,
})
