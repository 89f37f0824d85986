/** What is valid, and yet probably not what was meant. Each warning is a sentence or two for the user. */
import type { Plan } from './plan.ts'
import type { Preferences } from '../answers/preferences.ts'
import { clockMinutes, formatOffset } from '../time/time.ts'

/** Names of the database that keep one offset all year, with the zone that people mean by them. */
const FIXED: Record<string, string> = { EST: 'America/New_York', MST: 'America/Denver', GMT: 'Europe/London' }

function zoneWarnings(zone: string | undefined, whose: string): string[] {
  if (zone === undefined) return []
  const meant = FIXED[zone.toUpperCase()] as string | undefined
  const holds = `${whose} zone "${zone}" is ${formatOffset(Date.UTC(2000, 0), zone)} all year`
  if (meant) return [`${holds}, with no summer time. For clocks that change, use a zone such as ${meant}.`]
  if (/^Etc\/GMT[+-][1-9]/i.test(zone))
    return [`${holds}: the sign in such names is reversed. Use a zone such as Europe/Berlin.`]
  return []
}

/** The same time after noon, for one that is written as on a 12-hour clock. */
function afternoon(clock: string): string {
  const [hours, minutes] = clock.split(':')
  return `${Number(hours) + 12}:${minutes}`
}

export function warningsOfPlan({ times }: Plan): string[] {
  if (!times) return []
  const [from, to] = times.hours
  const atNight = clockMinutes(from) >= 60 && clockMinutes(from) < 5 * 60 && clockMinutes(to) <= 7 * 60
  const hours = `The plan’s hours, ${from} to ${to}, are at night. For the afternoon, give`
  return [
    ...zoneWarnings(times.zone, 'The plan’s'),
    ...(atNight ? [`${hours} ${afternoon(from)} to ${afternoon(to)}.`] : []),
  ]
}

export function warningsOfPreferences({ zone, hours }: Pick<Preferences, 'zone' | 'hours'>): string[] {
  const warnings = zoneWarnings(zone, 'Your')
  if (!hours) return warnings
  const from = clockMinutes(hours.from)
  const to = clockMinutes(hours.to)
  // A night shift begins after noon, and is no slip.
  if (to < from && from < 13 * 60 && to >= 60 && to < 12 * 60)
    warnings.push(
      `Your hours, ${hours.from} to ${hours.to}, run through the night into the next day. ` +
        `For the same day, end them at ${afternoon(hours.to)}.`,
    )
  return warnings
}
