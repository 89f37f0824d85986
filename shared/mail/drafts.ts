/** Mail for an organiser whose relay carries none: drafts that their own mail program opens. */
import { entryOf } from '../plan/calendar-entry.ts'
import { attends, isTold, type ResolvedPlan } from '../plan/plan.ts'
import type { Hosting, PlanView, SeatView } from '../api/views.ts'
import {
  agreedIn,
  countedIn,
  guestsOf,
  listedReadersOf,
  readersOf,
  refusesMail,
  silentGuestsOf,
  type Reader,
} from './addressees.ts'
import {
  agreedText,
  invitationText,
  linkFor,
  reminderText,
  resultText,
  type Message,
  type Writing,
} from './texts.ts'

export type DraftKind = 'invitation' | 'reminder' | 'result'

export interface Draft extends Message {
  /** Whom it is for, also those whose address is not known. */
  people: SeatView[]
  to: string[]
  /** Addresses that guests gave to the organiser alone. */
  bcc: string[]
}

function peopleFor(kind: DraftKind, view: PlanView): SeatView[] {
  if (kind === 'invitation') return guestsOf(view).filter(({ joined }) => !joined)
  if (kind === 'reminder') return silentGuestsOf(view)
  const agreed = agreedIn(view)
  return agreed ? guestsOf(view).filter((guest) => countedIn(view, agreed).includes(guest)) : []
}

/** Hidden guests get a draft each. Others share one, for a result only with those who are told the same times. */
function readersByDraft(kind: DraftKind, plan: ResolvedPlan, people: SeatView[]): SeatView[][] {
  const keyOf = ({ id }: SeatView): string => {
    if (plan.hideGuests) return id
    return kind === 'result' ? plan.meetings.map((meeting) => isTold(meeting, id)).join() : ''
  }
  return [...new Set(people.map(keyOf))].map((key) => people.filter((person) => keyOf(person) === key))
}

function resultFor(writing: Writing, seat: string): Message {
  const { view, plan } = writing
  const own = plan.meetings.filter((meeting) => isTold(meeting, seat))
  const known = agreedIn(view)?.meetings.filter(({ id }) => own.some((meeting) => meeting.id === id)) ?? []
  if (known.length < own.length || !own.some((meeting) => attends(meeting, seat))) return resultText(writing)
  return agreedText(
    writing,
    known.map((meeting) => entryOf(view.id, plan, meeting)),
  )
}

/** `reached` are those whom the relay writes to, and who need no draft. */
export function draftsOf(
  kind: DraftKind,
  view: PlanView & { plan: ResolvedPlan; hosting: Hosting },
  clock: Pick<Writing, 'zone' | 'now'>,
  reached: Reader[] = [],
): Draft[] {
  const { plan, hosting } = view
  const wanted = peopleFor(kind, view).filter(
    ({ id }) => !refusesMail(view, id) && !reached.some(({ seat }) => seat === id),
  )
  const groups = readersByDraft(kind, plan, wanted)
  // An open list also invites people whom it does not name.
  if (kind === 'invitation' && plan.open && (groups.length === 0 || plan.hideGuests)) groups.push([])
  return groups.map((people) => {
    const readers = (kind === 'result' ? readersOf : listedReadersOf)(view, people)
    const seat = people.length === 1 && (plan.hideGuests || !plan.open) ? people[0].id : undefined
    const zone = (seat && readers.at(0)?.zone) ?? clock.zone
    const writing = { view, plan, link: linkFor(hosting, seat), seat, zone, now: clock.now }
    const write = {
      invitation: invitationText,
      reminder: reminderText,
      result: () => resultFor(writing, people[0].id),
    }
    const isOpen = (to: string): boolean =>
      seat !== undefined || hosting.mail.addressees.some(({ listed }) => listed === to)
    const addresses = readers.map(({ to }) => to)
    return {
      ...write[kind](writing),
      people,
      to: addresses.filter(isOpen),
      bcc: addresses.filter((to) => !isOpen(to)),
    }
  })
}

/** As RFC 6068 has it: line breaks are CRLF, and a space is %20. */
export function mailto({
  subject,
  body,
  to = [],
  bcc = [],
}: Pick<Message, 'subject' | 'body'> & Partial<Pick<Draft, 'to' | 'bcc'>>): string {
  const encoded = (text: string): string => encodeURIComponent(text.replace(/\r?\n/g, '\r\n'))
  const list = (addresses: string[]): string =>
    addresses.map((each) => encoded(each).replace('%40', '@')).join(',')
  const fields = { bcc: list(bcc), subject: encoded(subject.replace(/\s+/g, ' ')), body: encoded(body) }
  const given = Object.entries(fields).filter(([, value]) => value !== '')
  return `mailto:${list(to)}?${given.map((each) => each.join('=')).join('&')}`
}
