/** Sorts events into series: the newest version of each, with the occurrences that were changed. */
import { DAY, MINUTE } from '../../shared/time/time.ts'
import { dayOf, modulo, SECOND } from './dates.ts'
import type { Event } from './event.ts'
import { grouped } from './groups.ts'
import type { Rule } from './rule.ts'
import { trueLength, type Time } from './span.ts'
import type { Length } from './values.ts'
import { toInstant, toWall } from './zone.ts'

export interface Change extends Event {
  replaces: Time
}

export interface Series {
  /** Usually one. None for an invitation to single occurrences; several where a feed gives all events one UID. */
  mains: Event[]
  changes: Change[]
}

export function* groupSeries(events: Event[]): Generator<Series> {
  for (const group of grouped(events, (event) => event.uid ?? event).values())
    yield {
      mains: newest(group.filter((event) => !event.replaces)),
      changes: group.filter((event): event is Change => event.replaces !== undefined),
    }
}

/** Drops the changes that were overtaken: by a later change, or by a newer series that cancels them. */
export function currentChanges(changes: Change[], main: Event | undefined): Change[] {
  const keyOf = (time: Time, series: Event): string => JSON.stringify(occurrenceNamed(time, series))
  const versions = grouped(changes, (change) => `${keyOf(change.replaces, main ?? change)} ${change.onward}`)
  const current = [...versions.values()].flatMap(newest)
  if (!main || current.every(({ sequence }) => sequence >= main.sequence)) return current

  const deleted = new Set(main.exceptDates.map((time) => keyOf(time, main)))
  const isDeleted = ({ replaces }: Change): boolean =>
    deleted.has(keyOf(replaces, main)) || deleted.has(keyOf({ wall: replaces.wall, allDay: true }, main))
  return current.filter(
    (change) => change.sequence >= main.sequence || !(main.cancelled || isDeleted(change)),
  )
}

/** A changed occurrence that gives no end is as long as the others. */
export function changedLength(change: Event, main: Event | undefined): Length {
  const sameKind = change.start.allDay === main?.start.allDay
  return trueLength(main && sameKind && !change.end && !change.length ? main : change)
}

/** Versions with the same number cannot be told apart, so all of them count. */
function newest<T extends Event>(versions: T[]): T[] {
  if (versions.length < 2) return versions
  const highest = versions.reduce((most, { sequence }) => Math.max(most, sequence), 0)
  return versions.filter(({ sequence }) => sequence === highest)
}

/** What an EXDATE or RECURRENCE-ID points at: one instant or, where either side is a date, a day of the series. */
export function occurrenceNamed(time: Time, main: Event): { day?: number; instant?: number } {
  if (time.allDay) return { day: dayOf(time.wall) }
  if (main.start.allDay) return { day: dayMeant(time, main) }
  return { instant: toInstant(time.wall, time.zone ?? main.zone) }
}

/** Exchange names a day of an all-day series by its midnight in the author's zone, often turned into UTC. */
export function dayMeant({ wall, utc }: Time, main: Event): number {
  if (!utc) return dayOf(wall)
  const home = toWall(wall, main.zone)
  return modulo(home, DAY) === 0 ? dayOf(home) : Math.ceil(wall / DAY - 0.5)
}

/** The last wall time that UNTIL allows. It should be UTC for a timed event and else a date, but often is not. */
export function lastWall({ until }: Rule, main: Event): number {
  if (!until) return Infinity
  if (until.allDay) return until.wall + DAY - 1
  if (until.offset === undefined) return until.wall
  if (main.start.allDay) {
    // Some makers give the midnight that begins the last day, others the second before the one that ends it.
    const early = modulo(until.wall, MINUTE) === MINUTE - SECOND ? 1 : 0
    const midnight = { wall: until.wall + early * SECOND, allDay: false, utc: until.offset === 0 }
    return (dayMeant(midnight, main) - early) * DAY
  }
  const instant = until.wall - until.offset
  let last = toWall(instant, main.zone)
  // Where the clocks repeat an hour, all of its first pass is earlier than any time in its second.
  while (toInstant(last + MINUTE, main.zone) <= instant) last += MINUTE
  return last
}
