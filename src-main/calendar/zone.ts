/** Between wall times and instants. */
import { Temporal } from 'temporal-polyfill'
import { DAY } from '../../shared/time.ts'
import { dayOf, firstOfYear } from './dates.ts'

/** What a zone's clocks are ahead of UTC at an instant. Always less than a day. */
export type Zone = (instant: number) => number

const [FIRST_DAY, LAST_DAY] = [firstOfYear(1800), firstOfYear(3000)]

/** No zone changes outside these years in a way that matters, and an event may claim to last a million. */
export function zoneDay(instant: number): number {
  return Math.min(Math.max(dayOf(instant), FIRST_DAY), LAST_DAY)
}

/** As RFC 5545 has it: a repeated time is its first, and a skipped one is read with the offset before the gap. */
export function toInstant(wall: number, zone: Zone): number {
  const [before, after] = [zone(wall - DAY), zone(wall + DAY)]
  if (before === after || zone(wall - before) === before) return wall - before
  return wall - (zone(wall - after) === after ? after : before)
}

export function toWall(instant: number, zone: Zone): number {
  return instant + zone(instant)
}

const fixedZones = new Map<number, Zone>()

/** One function for each offset, so that times in the same zone can be told by identity. */
export function fixedZone(offset: number): Zone {
  const zone = fixedZones.get(offset) ?? ((): number => offset)
  fixedZones.set(offset, zone)
  return zone
}

export const UTC = fixedZone(0)

/** A zone from the system's database, which is slow enough to be asked only once for each day. */
export function systemZone(name: string): Zone {
  const days = new Map<number, { before: number; change: number; after: number }>()
  const at = (day: number): Temporal.ZonedDateTime =>
    new Temporal.ZonedDateTime(BigInt(day * DAY) * 1_000_000n, name)
  return (instant) => {
    const day = zoneDay(instant)
    let known = days.get(day)
    if (!known) {
      const before = days.get(day - 1)?.after ?? at(day).offsetNanoseconds / 1e6
      const after = days.get(day + 1)?.before ?? at(day + 1).offsetNanoseconds / 1e6
      const change = before === after ? undefined : at(day).getTimeZoneTransition('next')
      days.set(day, (known = { before, after, change: change?.epochMilliseconds ?? Infinity }))
    }
    return instant < known.change ? known.before : known.after
  }
}
