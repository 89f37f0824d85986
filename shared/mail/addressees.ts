/** Who is written to, and at which address. The engine's mail and the interface's drafts both go by this. */
import { mailAddress } from '../fields.ts'
import { attends, isTold } from '../plan/plan.ts'
import type { PlanView, Result, SeatView } from '../api/views.ts'
import type { Addressee } from '../api/mail.ts'

export interface Reader {
  seat: string
  to: string
  zone?: string
}

/** Those of these people who take mail, and for whom `addressOf` has an address. */
function readersAmong(
  { hosting }: PlanView,
  seats: SeatView[],
  addressOf: (addressee: Addressee) => string | undefined,
): Reader[] {
  return (hosting?.mail.addressees ?? []).flatMap((addressee) => {
    const { id: seat, zone, refuses } = addressee
    const to = !refuses && seats.some(({ id }) => id === seat) && addressOf(addressee)
    return to ? { seat, to, zone } : []
  })
}

export const readersOf = (view: PlanView, seats: SeatView[]): Reader[] =>
  readersAmong(view, seats, ({ given, listed }) => given ?? listed)

/** A guest can give anyone's address, so only one from the plan is asked to answer. */
export const listedReadersOf = (view: PlanView, seats: SeatView[]): Reader[] =>
  readersAmong(view, seats, ({ listed }) => listed)

export const refusesMail = ({ hosting }: PlanView, seat: string): boolean =>
  hosting?.mail.addressees.some(({ id, refuses }) => id === seat && refuses) ?? false

/** The organiser's own address. */
export function replyAddressOf({ hosting, me, preferences }: PlanView): string | undefined {
  const listed = hosting?.mail.addressees.find(({ id }) => id === me)?.listed
  return listed ?? mailAddress.safeParse(preferences.email).data
}

export const guestsOf = ({ seats, organiser }: PlanView): SeatView[] =>
  seats.filter(({ id }) => id !== organiser)

export const silentGuestsOf = (view: PlanView): SeatView[] =>
  guestsOf(view).filter(({ accepted }) => !accepted)

/** Whether an invitation with a link that still works is on its way to them, or has arrived. */
export function isInvited({ hosting }: PlanView, { seat, to }: Reader): boolean {
  return (hosting?.mail.letters ?? []).some(
    (letter) =>
      (letter.kind === 'invitation' || letter.kind === 'reminder') &&
      letter.seat === seat &&
      letter.to === to &&
      !letter.outdated,
  )
}

export function uninvitedOf(view: PlanView): Reader[] {
  const absent = guestsOf(view).filter(({ joined }) => !joined)
  return listedReadersOf(view, absent).filter((reader) => !isInvited(view, reader))
}

/** The times that stand, also while others are sought. */
export const agreedIn = ({ result, earlier }: PlanView): Result | undefined =>
  result?.status === 'scheduled' ? result : earlier

/** Those whose answers went into a result. */
export const countedIn = ({ seats }: PlanView, { skipped = [] }: Result): SeatView[] =>
  seats.filter(({ id }) => !skipped.includes(id))

/**
 * A meeting's guests, and those of them whom one calendar entry may name. Everyone on it sees the others, so beside
 * another guest it names no hidden one, and no address that was given to the organiser alone.
 */
export function guestsOnEntry(view: PlanView, meeting: string): { guests: SeatView[]; named: Reader[] } {
  const { plan, me } = view
  const agreed = agreedIn(view)
  const planned = plan?.meetings.find(({ id }) => id === meeting)
  const guests =
    agreed && planned ? countedIn(view, agreed).filter(({ id }) => id !== me && attends(planned, id)) : []
  if (guests.length <= 1) return { guests, named: readersOf(view, guests) }
  return { guests, named: plan?.hideGuests ? [] : listedReadersOf(view, guests) }
}

/** What the relay brings a guest once there is a result: a calendar invitation for each meeting, or only the link. */
export function mailToExpect({ mail, plan, me, organiser }: PlanView): 'invitation' | 'link' | undefined {
  if (!plan || !mail?.automatic || mail.refuses || !(mail.email || mail.listed)) return undefined
  const own = plan.meetings.filter((meeting) => isTold(meeting, me))
  return own.length > 0 && own.every((meeting) => attends(meeting, me) && isTold(meeting, organiser))
    ? 'invitation'
    : 'link'
}
