/** A start and an end as written, and the stretch of time that they mean. */
import { DAY, type Interval } from '../../shared/time/time.ts'
import { modulo } from './dates.ts'
import type { Property } from './property.ts'
import type { Length, WrittenPeriod, WrittenTime } from './values.ts'
import { fixedZone, toInstant, toWall, type Zone } from './zone.ts'
import type { CalendarZones } from './zones.ts'

/** More than any wall time differs from its instant, or from the wall time of another zone. */
export const SLACK = 2 * DAY
const WHOLE_DAY: Length = { clock: DAY, exact: 0 }

export interface Time {
  wall: number
  allDay: boolean
  /** Absent for dates and floating times, which take theirs from the event or the user. */
  zone?: Zone
  /** Written with a Z, so that its date need not be the author's. */
  utc?: boolean
}

export interface Span {
  start: Time
  /** The zone in which it starts. */
  zone: Zone
  end?: Time
  length?: Length
}

export function zonedTime(
  { wall, allDay, offset }: WrittenTime,
  { parameters }: Property,
  zones: CalendarZones,
): Time {
  if (allDay || (parameters.value === 'DATE' && modulo(wall, DAY) === 0)) return { wall, allDay: true }
  if (offset !== undefined) return { wall, allDay, zone: fixedZone(offset), utc: offset === 0 }
  return { wall, allDay, zone: zones.named(parameters.tzid ?? '') }
}

/** `zone` is the one that a floating start takes, if not the calendar's. */
export function zonedSpan(
  period: WrittenPeriod,
  property: Property,
  zones: CalendarZones,
  zone?: Zone,
): Span {
  const start = zonedTime(period.start, property, zones)
  const end = period.end && zonedTime(period.end, property, zones)
  return { start, zone: zone && !start.zone ? zone : startZone(start, zones), end, length: period.length }
}

export function startZone(start: Time, zones: CalendarZones): Zone {
  return start.zone ?? (start.allDay ? zones.home : zones.floating())
}

/** The time on the clocks of `zone`. */
export function wallIn(time: Time, zone: Zone): number {
  return !time.zone || time.zone === zone ? time.wall : toWall(toInstant(time.wall, time.zone), zone)
}

/** Within SLACK of the true length, without asking any zone. */
export function roughLength({ start, end, length }: Span): number {
  const written = end ? end.wall - start.wall : length ? length.clock + length.exact : 0
  return written === 0 && start.allDay ? DAY : written
}

/** Negative if the end is before the start. */
export function trueLength({ start, zone, end, length }: Span): Length {
  if (!end)
    return start.allDay && !length?.clock && !length?.exact ? WHOLE_DAY : (length ?? { clock: 0, exact: 0 })
  const sameZone = (end.zone ?? zone) === zone
  const apart = end.wall - start.wall
  if (start.allDay && apart === 0) return WHOLE_DAY
  // Every occurrence is exactly as long as the first, but for whole days and for times that belong to no zone.
  const wholeDays = modulo(start.wall, DAY) === 0 && modulo(apart, DAY) === 0
  if (sameZone && (wholeDays || !start.zone)) return { clock: apart, exact: 0 }
  const exact = toInstant(end.wall, end.zone ?? zone) - toInstant(start.wall, zone)
  // A start that the clocks skip moves later, perhaps past the end.
  return { clock: 0, exact: exact <= 0 && apart > 0 && sameZone ? apart : exact }
}

/** `start` is the instant of `wall`. An end before the start is taken as the two swapped. */
export function intervalAt(wall: number, start: number, zone: Zone, { clock, exact }: Length): Interval {
  const end = (clock === 0 ? start : toInstant(wall + clock, zone)) + exact
  if (end <= start && clock > 0) return [start, start + clock + exact]
  return end < start ? [end, start] : [start, end]
}
