/** The plan's day as it is in the guests' cities, for someone there who keeps the usual working hours. */
import { clockOf } from '../../shared/words/dates.ts'
import { DEFAULT_HOURS } from '../../shared/answers/preferences.ts'
import { atClock, clockMinutes, wallClock } from '../../shared/time/time.ts'

export const HALF_HOUR = 30
type Fit = 'good' | 'need' | 'off'

/** For each half hour of `date` in the plan's zone. */
export function dayIn(city: string, date: string, zone: string): Fit[] {
  const { from, to, margin = 0 } = DEFAULT_HOURS
  return Array.from({ length: 48 }, (_, k) => {
    const { minutes } = wallClock(atClock(date, clockOf(k * HALF_HOUR), zone), city)
    const outside = Math.max(clockMinutes(from) - minutes, minutes + HALF_HOUR - clockMinutes(to))
    return outside <= 0 ? 'good' : outside <= margin ? 'need' : 'off'
  })
}

/** The longest stretch that is night in none of these days, as a plan's hours. */
export function commonHours(days: Fit[][]): [string, string] | undefined {
  const open = days[0].map((_, k) => (days.every((day) => day[k] !== 'off') ? 'x' : ' ')).join('')
  const [longest] = [...open.matchAll(/x+/g)].sort((a, b) => b[0].length - a[0].length)
  return (
    longest && [clockOf(longest.index * HALF_HOUR), clockOf((longest.index + longest[0].length) * HALF_HOUR)]
  )
}
