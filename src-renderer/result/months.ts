import { addDays, type Weekday } from '../../shared/time.ts'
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
