/**
 * How hard a start would be on someone who rules it out. It decides only between schedules that all clash, so that
 * the nearest one asks for a busy hour before an evening, and for an evening before a night.
 */
import type { Answers } from './answers.ts'
import { LIMITS } from '../limits.ts'
import type { Meeting } from '../plan/plan.ts'
import { MINUTE, wallClock, type Interval } from '../time/time.ts'
import { timeline } from './timeline.ts'

const STEP = LIMITS.participants + 1

/** Each is more than everyone can add up to with those before it, so a sum shows the worst that anyone has. */
export const HARDSHIP = { offHours: 1, night: STEP, declined: STEP ** 2 } as const
export const MOST_HARDSHIP = LIMITS.participants * HARDSHIP.declined

const NIGHT = { from: 22 * 60, to: 6 * 60 }

export function isNight(instant: number, zone: string): boolean {
  const { minutes } = wallClock(instant, zone)
  return minutes >= NIGHT.from || minutes < NIGHT.to
}

/** By start. `costs` are the answers of someone who is required at the meeting. */
export function hardshipsOf(
  { starts, minutes }: Meeting,
  costs: Answers['starts'][number],
  { zone, hours, declined = [] }: Answers,
): number[] {
  const spans = starts.map((start): Interval => [start, start + minutes * MINUTE])
  const window: Interval = [spans[0][0], spans[spans.length - 1][1]]
  const byHours = timeline({ zone, hours, times: [] }, { busy: [], tentative: [] }, window)
  return spans.map(([from, to], at) => {
    if (costs[at] !== 'never') return 0
    if (declined.some(([start, end]) => start < to && from < end)) return HARDSHIP.declined
    if (hours && byHours.costDuring(from, to) !== 'never') return 0
    if (isNight(from, zone) || isNight(to - 1, zone)) return HARDSHIP.night
    return hours ? HARDSHIP.offHours : 0
  })
}
