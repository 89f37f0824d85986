/**
 * A plan's mail as release 3 left it. That release never read these files back. So a file holds only what one start
 * wrote, perhaps long ago, and it stayed behind when its plan was deleted.
 */
import * as z from 'zod'

/** Each start counted afresh, by one for each change. No start saw this many. */
const ABOVE_ALL_SENT = 1_000

const sequenced = z.looseObject({ sequence: z.int() })
const letterSchema = z.looseObject({
  state: z.string(),
  atRelay: z.boolean(),
  content: z.looseObject({ event: sequenced.extend({ method: z.string() }).optional() }).optional(),
})
type Letter = z.output<typeof letterSchema>

const format3Schema = z.strictObject({
  access: z.unknown(),
  letters: z.array(letterSchema),
  bookings: z.array(sequenced),
})

function raised<T extends { sequence: number }>(each: T): T {
  return { ...each, sequence: each.sequence + ABOVE_ALL_SENT }
}

function withRaisedEvent(letter: Letter): Letter {
  const event = letter.content?.event
  return event ? { ...letter, content: { ...letter.content, event: raised(event) } } : letter
}

/**
 * Of the letters that never left, only those about a meeting are known to be still true, and of a deleted plan's only
 * the cancellations. A plan that is still there writes the others anew if they are due.
 */
function isKept({ state, atRelay, content }: Letter, hasPlan: boolean): boolean {
  const hasLeft = atRelay || state !== 'queued'
  if (hasPlan) return hasLeft || content?.event !== undefined
  return !hasLeft && content?.event?.method === 'CANCEL'
}

/** A file of any other format is returned as it is. */
export function mailFromFormat3(file: unknown, hasPlan: boolean): unknown {
  const old = format3Schema.safeParse(file).data
  if (!old) return file
  return {
    access: old.access,
    letters: old.letters.filter((letter) => isKept(letter, hasPlan)).map(withRaisedEvent),
    bookings: old.bookings.map(raised),
    leastSequence: ABOVE_ALL_SENT,
  }
}
