/** What the reader needs of a zone, whether the database or a file defines it. */
import type { Zone } from '../../shared/time/zones.ts'
import { dayOf, firstOfYear } from './dates.ts'

export { toInstant, toWall, type Zone } from '../../shared/time/zones.ts'

const FIRST_DAY = firstOfYear(1800)
const LAST_DAY = firstOfYear(3000)

/** No zone changes outside these years in a way that matters, and an event may claim to last a million. */
export function zoneDay(instant: number): number {
  return Math.min(Math.max(dayOf(instant), FIRST_DAY), LAST_DAY)
}

const fixedZones = new Map<number, Zone>()

/** One function for each offset, so that times in the same zone can be told by identity. */
export function fixedZone(offset: number): Zone {
  const zone = fixedZones.get(offset) ?? ((): number => offset)
  fixedZones.set(offset, zone)
  return zone
}
