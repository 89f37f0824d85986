/** Keeps a home's plans from booking one person twice. */
import { attends } from '../../shared/plan/plan.ts'
import { occurrencesOf } from '../../shared/plan/series.ts'
import { MINUTE, type Interval } from '../../shared/time/time.ts'
import type { Send } from '../session/model/send.ts'
import type { SessionState } from '../session/model/state.ts'
import { agreementsOf } from '../session/rules/outcomes.ts'
import { bookingsOf } from './calendars/facts.ts'

function bookedIn(state: SessionState): Interval[] {
  const bookings = bookingsOf({ plan: state.terms?.plan, agreed: agreementsOf(state).at(-1)?.result })
  return bookings.map(({ start, end }) => [start, end])
}

function overlaps(intervals: Interval[], [from, to]: Interval): boolean {
  return intervals.some(([start, end]) => start < to && from < end)
}

const quotedTitleOf = ({ terms }: SessionState): string => `“${terms?.plan.title}”`

/**
 * An answer knows nothing of a time that another plan has taken since. If this plan could pick it, this says so.
 * It does not ask whether the time was offered, since others see a Send being taken back.
 */
export function doubleOffer({ plan, agreed }: Send, me: string, others: SessionState[]): string | undefined {
  const own = plan.meetings.filter((meeting) => attends(meeting, me))
  const offers = (taken: Interval[]): boolean =>
    own.some(({ starts, minutes }) =>
      starts.some((start) =>
        occurrencesOf(plan, [start, start + minutes * MINUTE]).some(
          (time) => overlaps(taken, time) && !overlaps(agreed, time),
        ),
      ),
    )
  const rival = others.find((other) => offers(bookedIn(other)))
  return rival && `A time that this plan could pick is now taken by ${quotedTitleOf(rival)}.`
}

/** Two plans that are solved while one is away can still pick the same time. */
export function clashes(decided: SessionState, others: SessionState[]): string[] {
  const booked = bookedIn(decided)
  return others
    .filter((other) => bookedIn(other).some((time) => overlaps(booked, time)))
    .map((other) => `Your times in ${quotedTitleOf(decided)} and ${quotedTitleOf(other)} overlap.`)
}
