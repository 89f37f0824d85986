/** The agreed meetings with their attendees, for an organiser who sends invitations from their own calendar. */
import { entryOf } from '../../../shared/plan/calendar-entry.ts'
import { InputError } from '../../../shared/errors.ts'
import { organiserName } from '../../../shared/words/people.ts'
import { agreedIn, guestsOnEntry, replyAddressOf } from '../../../shared/mail/addressees.ts'
import { fileName } from '../../../shared/words/text.ts'
import type { PlanView } from '../../../shared/api/views.ts'
import { writeCalendar, type People } from '../../calendar/write.ts'
import type { PlanMail } from './stored.ts'

export function invitationsFile(
  view: PlanView,
  mail: PlanMail | undefined,
  now: number,
): { name: string; text: string } {
  const { id, plan } = view
  const agreed = agreedIn(view)
  const email = replyAddressOf(view)
  if (!plan || !agreed?.meetings.length) throw new InputError('You know no agreed times of this plan.')
  if (!email)
    throw new InputError(
      'A calendar invitation needs your own e-mail address. Add it under “Change the plan”.',
    )

  const entries = agreed.meetings.map((meeting) => entryOf(id, plan, meeting))
  const peopleAt = (index: number): People => {
    const planned = plan.meetings.find((meeting) => meeting.id === agreed.meetings[index].id)
    const { guests, named } = guestsOnEntry(view, agreed.meetings[index].id)
    return {
      organiser: { name: organiserName(view), email },
      attendees: named.map(({ seat, to }) => ({
        name: guests.find((guest) => guest.id === seat)?.name,
        email: to,
        optional: planned?.optional.includes(seat) ?? false,
      })),
    }
  }
  const sequence = Math.max(agreed.number ?? 0, ...(mail?.bookings.map((each) => each.sequence) ?? []))
  return {
    name: fileName(`${plan.title} with attendees`, 'ics'),
    text: writeCalendar({ sequence, stamp: now, entries, people: peopleAt }),
  }
}
