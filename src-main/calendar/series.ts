/** Sorts events into series: the newest version of each, with the occurrences that were changed. */
import { DAY } from '../../shared/time.ts'
import { dayOf, modulo } from './dates.ts'
import type { Event } from './event.ts'
import type { Time } from './span.ts'
import { toInstant, toWall, UTC } from './zone.ts'

export interface Change extends Event {
  replaces: Time
}

export interface Series {
  /** Usually one. None for an invitation to single occurrences; several where a feed gives all events one UID. */
  mains: Event[]
  changes: Change[]
}

export function groupSeries(events: Event[]): Series[] {
  const groups = new Map<string | Event, Event[]>()
  for (const event of events) append(groups, event.uid ?? event, event)
  return Array.from(groups.values(), (group) => ({
    mains: newest(group.filter((event) => !event.replaces)),
    changes: group.filter((event): event is Change => event.replaces !== undefined),
  }))
}

/** Drops changes that a later change to the same occurrence has overtaken. */
export function currentChanges(changes: Change[], main: Event | undefined): Change[] {
  const groups = new Map<string, Change[]>()
  for (const change of changes) {
    const { day, instant } = occurrenceNamed(change.replaces, main ?? change)
    append(groups, `${day} ${instant} ${change.onward}`, change)
  }
  return [...groups.values()].flatMap(newest)
}

/** Versions with the same number cannot be told apart, so all of them count. */
function newest<T extends Event>(versions: T[]): T[] {
  if (versions.length < 2) return versions
  const highest = versions.reduce((most, { sequence }) => Math.max(most, sequence), 0)
  return versions.filter(({ sequence }) => sequence === highest)
}

function append<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key)
  if (group) group.push(value)
  else groups.set(key, [value])
}

/** What an EXDATE or RECURRENCE-ID points at: one instant or, where either side is a date, a day of the series. */
export function occurrenceNamed(time: Time, main: Event): { day?: number; instant?: number } {
  if (time.allDay) return { day: dayOf(time.wall) }
  if (main.start.allDay) return { day: dayMeant(time, main) }
  return { instant: toInstant(time.wall, time.zone ?? main.zone) }
}

/** Exchange names a day of an all-day series by its midnight in the author's zone, often turned into UTC. */
export function dayMeant({ wall, zone }: Time, main: Event): number {
  if (zone !== UTC) return dayOf(wall)
  const home = toWall(wall, main.zone)
  return modulo(home, DAY) === 0 ? dayOf(home) : Math.ceil(wall / DAY - 0.5)
}
