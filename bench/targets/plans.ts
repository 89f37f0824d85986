/** Seeded plans, and what each participant would answer. */
import type { PlanInput } from '../../shared/plan/plan.ts'
import type { PreferencesInput } from '../../shared/answers/preferences.ts'
import { MINUTE } from '../../shared/time/time.ts'
import { seededDraws } from '../../src-main/dcop/random.ts'

export interface Scenario {
  plan: PlanInput
  /** In the order of the plan's participants. */
  preferences: PreferencesInput[]
}

export type Draw = () => number
export type Pairs = NonNullable<PreferencesInput['pairs']>

export const HOUR = 60 * MINUTE
/** A Monday that no run will find in the past. */
export const FIRST_START = Date.UTC(2100, 2, 1, 9)
const HOURS_A_DAY = 8
const BUSY = 0.3
const COSTS = [0, 0, 1, 1, 3, 6]

export const count = (length: number): number[] => Array.from({ length }, (_, index) => index)
export const iso = (instant: number): string => new Date(instant).toISOString().replace('.000', '')
export const pick = <T>(items: T[], draw: Draw): T => items[Math.floor(draw() * items.length)]
export const idOf = (participant: number): string => `p${participant + 1}`
export const meetingId = (meeting: number): string => `m${meeting + 1}`
const startOf = (slot: number): number =>
  FIRST_START + (24 * Math.floor(slot / HOURS_A_DAY) + (slot % HOURS_A_DAY)) * HOUR
const hourly = (slots: number): number[] => count(slots).map(startOf)

export function planOf(
  participants: number,
  organizations: number,
  attendees: number[][],
  instants: number[],
): PlanInput {
  const starts = instants.map(iso)
  return {
    version: 1,
    title: 'Benchmark',
    participants: count(participants).map((each) => ({
      id: idOf(each),
      organization: `o${each % organizations}`,
    })),
    meetings: attendees.map((required, meeting) => ({
      id: meetingId(meeting),
      minutes: 60,
      required: required.map(idOf),
      starts,
    })),
  }
}

function preferencesOf(slots: number, draw: Draw, pairs: Pairs = [], busy = BUSY): PreferencesInput {
  const times = count(slots).map((slot) => ({
    from: iso(startOf(slot)),
    to: iso(startOf(slot) + HOUR),
    cost: draw() < busy ? ('never' as const) : pick(COSTS, draw),
  }))
  return { version: 1, zone: 'UTC', times, pairs }
}

export function oneMeeting(participants: number, starts: number, seed: number): Scenario {
  const draw = seededDraws(`one ${participants} ${starts} ${seed}`)
  // A crowd that is busy as often as a few are would never find a time.
  const busy = Math.min(BUSY, 3 / participants)
  return {
    plan: planOf(participants, 3, [count(participants)], hourly(starts)),
    preferences: count(participants).map(() => preferencesOf(starts, draw, [], busy)),
  }
}

/** Two to four for each meeting. */
export function drawAttendees(meetings: number, participants: number, draw: Draw): number[][] {
  return count(meetings).map(() => {
    const chosen = new Set<number>()
    for (const size = pick([2, 3, 4], draw); chosen.size < size;) chosen.add(pick(count(participants), draw))
    return [...chosen]
  })
}

/** Each two of one participant's meetings. */
export function twosOf(attendees: number[][], participant: number): [string, string][] {
  const own = count(attendees.length).filter((meeting) => attendees[meeting].includes(participant))
  return own.flatMap((second, i) =>
    own.slice(0, i).map((first): [string, string] => [meetingId(first), meetingId(second)]),
  )
}

/**
 * Eight participants, two to four at each meeting. Half of them avoid having their meetings back to back,
 * and a quarter avoid having them on different days.
 */
export function severalMeetings(
  meetings: number,
  organizations: number,
  starts: number,
  seed: number,
): Scenario {
  const draw = seededDraws(`several ${meetings} ${starts} ${seed}`)
  const attendees = drawAttendees(meetings, 8, draw)
  const preferences = count(8).map((participant) => {
    const wishes = [
      ...(draw() < 1 / 2 ? [{ avoid: 'near', within: 1, cost: 2 } as const] : []),
      ...(draw() < 1 / 4 ? [{ avoid: 'other-day', cost: 1 } as const] : []),
    ]
    return preferencesOf(
      starts,
      draw,
      twosOf(attendees, participant).flatMap((two) => wishes.map((wish) => ({ meetings: two, ...wish }))),
    )
  })
  return { plan: planOf(8, organizations, attendees, hourly(starts)), preferences }
}

/** Under psyncbb. Each would rather not be right next to the participant after them. */
export function slotEach(participants: number, slots: number, seed: number): Scenario {
  const draw = seededDraws(`slots ${participants} ${slots} ${seed}`)
  const everyone = count(participants)
  const plan = planOf(
    participants,
    participants,
    everyone.map((each) => [each]),
    hourly(slots),
  )
  return {
    plan: { ...plan, protocol: 'psyncbb', rules: [{ kind: 'apart', meetings: everyone.map(meetingId) }] },
    preferences: everyone.map((each) =>
      preferencesOf(slots, draw, [
        {
          meetings: [meetingId(each), meetingId((each + 1) % participants)],
          avoid: 'near',
          within: 1,
          cost: 2,
        },
      ]),
    ),
  }
}

/** At the limits: everyone at two meetings with the most starts, which makes the largest pair table. */
export function largest(participants: number, starts: number, seed: number): Scenario {
  const draw = seededDraws(`largest ${participants} ${starts} ${seed}`)
  const everyone = count(participants)
  const pairs: Pairs = [{ meetings: [meetingId(0), meetingId(1)], avoid: 'other-day', cost: 1 }]
  return {
    plan: planOf(participants, 3, [everyone, everyone], hourly(starts)),
    preferences: everyone.map(() => preferencesOf(starts, draw, pairs, 1 / participants)),
  }
}
