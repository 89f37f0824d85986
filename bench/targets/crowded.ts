/** Crowded plans: one-hour meetings, with a start every half hour from 9 to 17 on weekdays. */
import type { PreferencesInput } from '../../shared/answers/preferences.ts'
import { seededDraws } from '../../src-main/dcop/random.ts'
import {
  count,
  drawAttendees,
  FIRST_START,
  HOUR,
  iso,
  pick,
  planOf,
  twosOf,
  type Draw,
  type Pairs,
  type Scenario,
} from './plans.ts'

/** The share of hours that are busy, and the share of the rest that cost 3 or 6 rather than 0. */
export interface Week {
  busy: number
  dear: number
}

export const BUSY_WEEK: Week = { busy: 0.4, dear: 0.85 }
const FULL: Week = { busy: 1, dear: 0 }

const mornings = (weeks: number): number[] =>
  count(7 * weeks).flatMap((day) => (day % 7 < 5 ? FIRST_START + 24 * day * HOUR : []))

const startsIn = (weeks: number): number[] =>
  mornings(weeks).flatMap((morning) => count(15).map((half) => morning + (half * HOUR) / 2))

function preferencesIn(weeks: number, { busy, dear }: Week, draw: Draw, pairs: Pairs = []): PreferencesInput {
  const times = mornings(weeks).flatMap((morning) =>
    count(8).map((hour) => ({
      from: iso(morning + hour * HOUR),
      to: iso(morning + (hour + 1) * HOUR),
      cost: draw() < busy ? ('never' as const) : draw() < dear ? pick([3, 6], draw) : 0,
    })),
  )
  return { version: 1, zone: 'UTC', times, pairs }
}

const noBackToBack = (attendees: number[][], participant: number): Pairs =>
  twosOf(attendees, participant).map((meetings) => ({ meetings, avoid: 'near', within: 1, cost: 3 }))

/** A slot each in one week. The organiser attends all, and with `spaced` avoids having two back to back. */
export function interviews(
  guests: number,
  organiser: Week,
  guest: Week,
  seed: number,
  spaced = false,
): Scenario {
  const draw = seededDraws(`interviews ${guests} ${seed}`)
  const attendees = count(guests).map((each) => [0, each + 1])
  return {
    plan: planOf(guests + 1, guests + 1, attendees, startsIn(1)),
    preferences: [
      preferencesIn(1, organiser, draw, spaced ? noBackToBack(attendees, 0) : []),
      ...attendees.map(() => preferencesIn(1, guest, draw)),
    ],
  }
}

/** The same with a start every hour only, over two weeks, so that no two slots overlap. */
export function slotsApart(guests: number, week: Week, seed: number): Scenario {
  const draw = seededDraws(`apart ${guests} ${seed}`)
  const attendees = count(guests).map((each) => [0, each + 1])
  const starts = startsIn(2).filter((start) => start % HOUR === 0)
  return {
    plan: planOf(guests + 1, guests + 1, attendees, starts),
    preferences: count(guests + 1).map(() => preferencesIn(2, week, draw)),
  }
}

/** Overlapping meetings among people in two organizations, over two weeks. Half avoid back-to-back meetings. */
export function twoTeams(seed: number, meetings = 6, people = 6): Scenario {
  const draw = seededDraws(`teams ${seed}`)
  const attendees = drawAttendees(meetings, people, draw)
  return {
    plan: planOf(people, 2, attendees, startsIn(2)),
    preferences: count(people).map((each) =>
      preferencesIn(
        2,
        { busy: 0.4, dear: 2 / 3 },
        draw,
        each < people / 2 ? noBackToBack(attendees, each) : [],
      ),
    ),
  }
}

/** Each meeting must end ten hours before the next begins. */
export function inSequence({ plan, preferences }: Scenario): Scenario {
  const ids = plan.meetings.map(({ id }) => id)
  const rules = ids.slice(1).map((id, at) => ({ kind: 'before' as const, meetings: [ids[at], id], gap: 600 }))
  return { plan: { ...plan, rules }, preferences }
}

/** The first meeting's last attendee is never free, so the plan ends in its nearest schedule. */
export function withOneNeverFree({ plan, preferences }: Scenario): Scenario {
  const absent = plan.participants.findIndex(({ id }) => id === plan.meetings[0].required?.at(-1))
  const { times } = preferencesIn(2, FULL, () => 0)
  return {
    plan: { ...plan, ifNone: 'nearest' },
    preferences: preferences.map((own, party) => (party === absent ? { ...own, times } : own)),
  }
}
