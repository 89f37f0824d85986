import { longDateText, timeText } from '../../shared/words/dates.ts'
import { cityOf } from '../../shared/words/zones.ts'
import { startOf, type Repeat } from '../../shared/plan/series.ts'
import { addDays, dateAt, wallClock, type Weekday } from '../../shared/time/time.ts'
import { weekStart } from '../grid/geometry.ts'

/** The weeks of a month such as 2027-03, each of seven dates. Days of other months are left out. */
export function monthWeeks(month: string, first: Weekday): (string | undefined)[][] {
  const weeks: (string | undefined)[][] = []
  for (let week = weekStart(`${month}-01`, first); week.slice(0, 7) <= month; week = addDays(week, 7))
    weeks.push(
      Array.from({ length: 7 }, (_, k) => addDays(week, k)).map((day) =>
        day.startsWith(month) ? day : undefined,
      ),
    )
  return weeks
}

/** A series keeps its clock time in the plan's zone, so in another it can move. Empty if it does not. */
export function shiftText(repeat: Repeat, first: number, zone: string): string {
  const starts = Array.from({ length: repeat.count }, (_, k) => startOf(repeat, first, k))
  const minutes = starts.map((start) => wallClock(start, zone).minutes)
  const shifts = starts
    .filter((_, k) => k > 0 && minutes[k] !== minutes[k - 1])
    .map((start) => `at ${timeText(start, zone)} from ${longDateText(dateAt(start, zone))}`)
  return shifts.length > 0
    ? `It follows the clocks of ${cityOf(repeat.zone)}, so for you it is ${shifts.join(', and ')}.`
    : ''
}
