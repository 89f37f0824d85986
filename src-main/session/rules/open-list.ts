/** A plan to which anyone with the link may add themself. */
import type { Participant, ResolvedPlan } from '../../../shared/plan/plan.ts'
import type { EntryOf } from '../model/entries.ts'
import type { Terms } from '../model/terms.ts'
import { placeholder } from './names.ts'

/** Whether an open plan takes new names at that instant. */
export function isListOpen({ plan, ahead }: Terms, at: number): boolean {
  return plan.open === true && ahead === undefined && at < (plan.deadline ?? Infinity)
}

export function participantOf(
  plan: ResolvedPlan,
  { seat, who }: Pick<EntryOf<'claim'>, 'seat' | 'who'>,
): Participant {
  if (plan.hideGuests) return placeholder(seat)
  return { id: seat, name: who?.name ?? seat, organization: who?.organization ?? seat }
}

/** An open plan with one more optional attendee. */
export function withAttendee(plan: ResolvedPlan, person: Participant): ResolvedPlan {
  return {
    ...plan,
    participants: [...plan.participants, person],
    meetings: plan.meetings.map((meeting) => ({ ...meeting, optional: [...meeting.optional, person.id] })),
  }
}
