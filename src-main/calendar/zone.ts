/** Between wall times and instants. */
import { DAY } from '../../shared/time.ts'
import { dayOf, firstOfYear, SECOND } from './dates.ts'
import { readOffset } from './values.ts'

/** What a zone's clocks are ahead of UTC at an instant. Always less than a day. */
export type Zone = (instant: number) => number

const [FIRST_DAY, LAST_DAY] = [firstOfYear(1800), firstOfYear(3000)]

/** No zone changes outside these years in a way that matters, and an event may claim to last a million. */
export function zoneDay(instant: number): number {
  return Math.min(Math.max(dayOf(instant), FIRST_DAY), LAST_DAY)
}

/** As RFC 5545 has it: a repeated time is its first, and a skipped one is read with the offset before the gap. */
export function toInstant(wall: number, zone: Zone): number {
  const before = zone(wall - DAY)
  const after = zone(wall + DAY)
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

/** A zone from the system's database. Intl is asked directly and once a day: Temporal's objects are slow to make. */
export function systemZone(name: string): Zone {
  const fixed = /^[+-]/.test(name) ? readOffset(name) : undefined
  if (fixed !== undefined) return fixedZone(fixed)
  const format = new Intl.DateTimeFormat('en', {
    timeZone: name,
    year: 'numeric',
    timeZoneName: 'longOffset',
  })
  const ask: Zone = (instant) =>
    readOffset(format.format(instant).split('GMT')[1].replace('\u2212', '-')) ?? 0

  const days = new Map<number, { before: number; change: number; after: number }>()
  return (instant) => {
    const day = zoneDay(instant)
    let known = days.get(day)
    if (!known) {
      const before = days.get(day - 1)?.after ?? ask(day * DAY)
      const after = days.get(day + 1)?.before ?? ask((day + 1) * DAY)
      days.set(day, (known = { before, after, change: before === after ? Infinity : changeOn(day, ask) }))
    }
    return instant < known.change ? known.before : known.after
  }
}

function changeOn(day: number, zone: Zone): number {
  let [low, high] = [day * DAY, (day + 1) * DAY]
  const before = zone(low)
  while (high - low > SECOND) {
    const middle = low + Math.floor((high - low) / SECOND / 2) * SECOND
    if (zone(middle) === before) low = middle
    else high = middle
  }
  return high
}
