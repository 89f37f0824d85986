/** Keeps people's calendars up with the agreed times: a request for each that is new or changed, and a cancel for each that is gone. */
import { entryOf } from '../../../shared/plan/calendar-entry.ts'
import { agreedIn, countedIn, readersOf, type Reader } from '../../../shared/mail/addressees.ts'
import { agreedText, cancellationText } from '../../../shared/mail/texts.ts'
import { attends } from '../../../shared/plan/plan.ts'
import { same } from '../../session/records/digest.ts'
import type { MailFacts } from './facts.ts'
import { letterTo } from './letters.ts'
import { isOver, type Booking, type PlanMail, type StoredLetter } from './stored.ts'

type Attendee = Booking['readers'][number]

export const isAmong = (readers: Reader[], { seat, to }: Reader): boolean =>
  readers.some((each) => each.seat === seat && each.to === to)

const isTaken = ({ view }: MailFacts, seat: string): boolean =>
  view.seats.some(({ id, joined }) => id === seat && joined)

/** The meetings whose times the organiser was told. Each one's sequence is the least that it may have. */
function bookingsWanted(facts: MailFacts, stored: Booking[]): Booking[] {
  const { view, plan } = facts
  const agreed = agreedIn(view)
  return (agreed?.meetings ?? []).flatMap(({ id, title, start, end }) => {
    const planned = plan.meetings.find((meeting) => meeting.id === id)
    if (!agreed || !planned) return []
    const attendees = countedIn(view, agreed).filter((person) => attends(planned, person.id))
    const entry = entryOf(view.id, plan, { id, title, start, end })
    const mailed = stored.find((each) => each.entry.uid === entry.uid)?.readers ?? []
    // A seat that was freed falls back to the plan's address, whose owner has agreed to nothing.
    const readers = readersOf(view, attendees).filter(
      (reader) => isTaken(facts, reader.seat) || isAmong(mailed, reader),
    )
    return {
      entry,
      // As in Add to calendar.
      sequence: agreed.number ?? 0,
      readers: readers.map((reader) => ({
        ...reader,
        optional: planned.optional.includes(reader.seat),
      })),
    }
  })
}

/** The letters that take one meeting from how it was mailed to how it is now. */
function lettersBetween(
  facts: MailFacts,
  before: Booking | undefined,
  { entry, sequence, readers }: Booking,
): StoredLetter[] {
  const write = (method: 'REQUEST' | 'CANCEL', reader: Attendee, had?: Booking['entry']): StoredLetter =>
    letterTo(facts, reader, {
      kind: method === 'CANCEL' ? 'cancellation' : had ? 'change' : 'result',
      about: [method, sequence, entry],
      write: (writing) =>
        method === 'CANCEL' ? cancellationText(writing, had) : agreedText(writing, [entry], had),
      event: { method, sequence, entry: (method === 'CANCEL' && had) || entry, optional: reader.optional },
    })
  const requests = readers.flatMap((reader) => {
    const had = before && isAmong(before.readers, reader) ? before.entry : undefined
    return same(had, entry) ? [] : write('REQUEST', reader, had)
  })

  // Someone who has only changed their address, has none any more or refuses further mail, still has the meeting.
  const reachable = readersOf(facts.view, facts.view.seats)
  const hasLostIt = ({ seat }: Attendee): boolean =>
    !readers.some((each) => each.seat === seat) &&
    (!isTaken(facts, seat) || reachable.some((each) => each.seat === seat))
  const gone = before?.readers.filter(hasLostIt) ?? []
  return [...requests, ...gone.map((reader) => write('CANCEL', reader, before?.entry))]
}

/** A meeting that is over is left as it is. One that is gone keeps its sequence, in case that it comes back. */
export function bookingsDue(facts: MailFacts, mail: PlanMail): Pick<PlanMail, 'letters' | 'bookings'> {
  const wanted = bookingsWanted(facts, mail.bookings)
  const unwanted = mail.bookings.map((booking) => ({ ...booking, readers: [] }))
  const targets = new Map([...unwanted, ...wanted].map((target) => [target.entry.uid, target]))
  const due = [...targets].map(([uid, target]) => {
    const before = mail.bookings.find(({ entry }) => entry.uid === uid)
    const sequence = Math.max(target.sequence, before ? before.sequence + 1 : mail.leastSequence)
    const booking = { ...target, sequence }
    const letters = isOver(target.entry, facts.now) ? [] : lettersBetween(facts, before, booking)
    return { letters, booking: letters.length > 0 ? booking : before }
  })
  return {
    letters: due.flatMap(({ letters }) => letters),
    bookings: due.flatMap(({ booking }) => booking ?? []),
  }
}
