/** The letters that a plan calls for: a pure function of what the organiser knows and of what was written before. */
import {
  agreedIn,
  countedIn,
  guestsOf,
  isInvited,
  listedReadersOf,
  readersOf,
  refusesMail,
  silentGuestsOf,
  uninvitedOf,
  type Reader,
} from '../../../shared/mail/addressees.ts'
import {
  cancellationText,
  invitationText,
  nearestText,
  neededText,
  newDeviceText,
  reminderText,
  resultText,
} from '../../../shared/mail/texts.ts'
import { attends, isTold, planWindow } from '../../../shared/plan/plan.ts'
import { DAY, MINUTE } from '../../../shared/time/time.ts'
import type { Result, SeatView } from '../../../shared/api/views.ts'
import { same } from '../../session/records/digest.ts'
import { bookingsDue, isAmong } from './bookings.ts'
import type { MailFacts } from './facts.ts'
import { letterId, letterTo, type Occasion } from './letters.ts'
import { isHere, type PlanMail, type StoredLetter } from './stored.ts'

/** A changed app can make its own answer lapse at will, and each time would otherwise bring a letter. */
const NEEDED_A_DAY = 3
/** Someone who was asked this lately is not reminded unless the organiser says so. */
const QUIET_MS = 12 * 60 * MINUTE

/** A letter that seems to be from well after now was written while the clock was ahead, and does not count. */
const isSince = ({ at }: StoredLetter, instant: number, now: number): boolean =>
  at > instant && at < now + DAY

const toEach = (facts: MailFacts, readers: Reader[], occasion: Occasion): StoredLetter[] =>
  readers.map((reader) => letterTo(facts, reader, occasion))

const countedGuests = ({ view }: MailFacts, result: Result): SeatView[] =>
  countedIn(view, result).filter(({ id }) => id !== view.organiser)

export const reminderTime = ({ plan }: Pick<MailFacts, 'plan'>): number => (plan.deadline ?? Infinity) - DAY

export function invitations(facts: MailFacts): StoredLetter[] {
  return uninvitedOf(facts.view).map((reader) =>
    letterTo(facts, reader, {
      kind: 'invitation',
      about: ['invitation', facts.linkFor(reader.seat).pass],
      write: invitationText,
    }),
  )
}

/** On the organiser's word. A second click within the minute adds none. */
export function reminders(facts: MailFacts): StoredLetter[] {
  const { view, now } = facts
  const about = ['reminder', Math.floor(now / MINUTE)]
  return toEach(facts, listedReadersOf(view, silentGuestsOf(view)), {
    kind: 'reminder',
    about,
    write: reminderText,
  })
}

/** Whether a later letter has made this one pointless. One about a meeting is overtaken only by news of that meeting. */
function isOvertaken(letter: StoredLetter, { letters, bookings }: PlanMail): boolean {
  const event = letter.content?.event
  if (!event) return letter !== letters.findLast(({ seat }) => seat === letter.seat)
  const { entry, readers = [] } = bookings.find((each) => each.entry.uid === event.entry.uid) ?? {}
  const isBooked = isAmong(readers, letter)
  return event.method === 'CANCEL' ? isBooked : !isBooked || !same(entry, event.entry)
}

/** Each letter that was refused, and is still true. */
export function refusedAgain({ view, now }: MailFacts, mail: PlanMail): StoredLetter[] {
  return mail.letters
    .filter(({ state, seat }) => state === 'refused' && !refusesMail(view, seat))
    .filter((letter) => !isOvertaken(letter, mail))
    .map((letter) => ({
      ...letter,
      id: letterId(letter.id),
      at: now,
      state: 'queued',
      why: undefined,
      atRelay: false,
    }))
}

function deadlineReminders(facts: MailFacts, written: StoredLetter[]): StoredLetter[] {
  const { view, plan, now } = facts
  if (view.result || now < reminderTime(facts) || now >= (plan.deadline ?? 0)) return []
  const wasJustAsked = ({ seat }: Reader): boolean =>
    written.some((letter) => letter.seat === seat && isSince(letter, reminderTime(facts) - QUIET_MS, now))
  const silent = listedReadersOf(view, silentGuestsOf(view))
  const readers = silent.filter((reader) => isInvited(view, reader) && !wasJustAsked(reader))
  return toEach(facts, readers, { kind: 'reminder', about: ['deadline', plan.deadline], write: reminderText })
}

function needed(facts: MailFacts, written: StoredLetter[]): StoredLetter[] {
  const { view, needs, now } = facts
  return needs.flatMap(({ seat, need, since }) => {
    const today = written.filter(
      (letter) => letter.seat === seat && letter.kind === 'needed' && isSince(letter, now - DAY, now),
    )
    if (today.length >= NEEDED_A_DAY) return []
    const readers = readersOf(view, view.seats).filter((reader) => reader.seat === seat)
    return toEach(facts, readers, {
      kind: 'needed',
      about: [need, since],
      write: (writing) => neededText(writing, need),
    })
  })
}

/** The same to all, since the organiser does not know who clashes. */
function nearest(facts: MailFacts): StoredLetter[] {
  const { view } = facts
  if (!view.result?.nearest) return []
  const readers = readersOf(view, countedGuests(facts, view.result))
  return toEach(facts, readers, {
    kind: 'nearest',
    about: ['nearest', view.result.number],
    write: nearestText,
  })
}

/** For those to whom a calendar invitation cannot tell all of their result. */
function linksToResult(facts: MailFacts): StoredLetter[] {
  const { view, plan, now } = facts
  const agreed = agreedIn(view)
  if (!agreed || now >= planWindow(plan)[1]) return []
  const isBooked = (meeting: string): boolean => agreed.meetings.some(({ id }) => id === meeting)
  const untold = countedGuests(facts, agreed).filter(({ id }) =>
    plan.meetings.some((meeting) => isTold(meeting, id) && !(attends(meeting, id) && isBooked(meeting.id))),
  )
  return toEach(facts, readersOf(view, untold), {
    kind: 'result',
    about: ['result', agreed.number],
    write: resultText,
  })
}

function newDevices(facts: MailFacts): StoredLetter[] {
  return facts.newDevices.map(({ peer, earlier }) =>
    letterTo(facts, earlier, { kind: 'new-device', about: ['new device', peer], write: newDeviceText }),
  )
}

/** For those who know of the plan, and have no meeting in their calendar to take out. */
function cancellations(facts: MailFacts, written: StoredLetter[]): StoredLetter[] {
  const { view, plan, now } = facts
  const lastTo = (seat: string): StoredLetter | undefined =>
    written.findLast((letter) => letter.seat === seat)
  const unaware = guestsOf(view).filter(
    ({ id, joined }) => (joined || lastTo(id)) && lastTo(id)?.kind !== 'cancellation',
  )
  if (now >= planWindow(plan)[1]) return []
  return toEach(facts, readersOf(view, unaware), {
    kind: 'cancellation',
    about: ['cancelled'],
    write: cancellationText,
  })
}

/** The plan's mail with these letters, but for those that it has already. */
export function withLetters(mail: PlanMail, letters: StoredLetter[]): PlanMail {
  const known = new Set(mail.letters.map(({ id }) => id))
  const fresh = letters.filter(({ id }) => !known.has(id))
  return fresh.length > 0 ? { ...mail, letters: [...mail.letters, ...fresh] } : mail
}

/** A letter may wait here for days, and meanwhile its reader may refuse all mail. */
function withRefusals(mail: PlanMail, { view }: MailFacts): PlanMail {
  const isUnwanted = (letter: StoredLetter): boolean => isHere(letter) && refusesMail(view, letter.seat)
  if (!mail.letters.some(isUnwanted)) return mail
  const letters = mail.letters.map((letter): StoredLetter =>
    isUnwanted(letter) ? { ...letter, state: 'refused', why: 'Its reader wanted no mail.' } : letter,
  )
  return { ...mail, letters }
}

/** All that goes by itself. Returns `stored` itself if nothing is due. */
export function withLettersDue(stored: PlanMail, facts: MailFacts): PlanMail {
  const mail = withRefusals(stored, facts)
  const problem = facts.view.problem?.kind
  if (problem === 'expired') return mail
  const { letters, bookings } = bookingsDue(facts, mail)
  const booked = letters.length > 0 ? withLetters({ ...mail, bookings }, letters) : mail
  const kinds =
    problem === 'cancelled'
      ? [cancellations]
      : [newDevices, linksToResult, nearest, needed, deadlineReminders]
  return kinds.reduce((soFar, due) => withLetters(soFar, due(facts, soFar.letters)), booked)
}
