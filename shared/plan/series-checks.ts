/**
 * The solver places first occurrences, and applies the rules to those. That is right only if every schedule that
 * keeps the rules there keeps them throughout the series, so a plan for which it might not is refused.
 */
import { quoted } from '../checked.ts'
import { InputError } from '../errors.ts'
import { LIMITS } from '../limits.ts'
import { attends, planWindow, type Meeting, type ResolvedPlan } from './plan.ts'
import { firstFrom, leadsOf } from './rules.ts'
import { type Repeat, seriesWindow, startOf } from './series.ts'
import { DAY, dateAt, MINUTE, offsetAt } from '../time/time.ts'

/** The start of each occurrence, then of each candidate. */
type Starts = number[][]

/**
 * The first start of `one` after which `other` comes sooner than `lead`, `shift` occurrences later. With no shift,
 * only pairs that are far enough apart the first time count, since the solver rules out the others.
 */
function firstBreach(one: Starts, other: Starts, lead: number, shift: 0 | 1): number | undefined {
  const nearest = one[0].map((start) => (shift ? 0 : firstFrom(other[0], start + lead)))
  for (let occurrence = 0; occurrence + shift < one.length; occurrence++) {
    // A change of the clocks can put the starts of one night out of order.
    const earliest = [...other[occurrence + shift], Infinity]
    for (let k = earliest.length - 2; k >= 0; k--) earliest[k] = Math.min(earliest[k], earliest[k + 1])
    const breach = one[occurrence].find((start, k) => earliest[nearest[k]] < start + lead)
    if (breach !== undefined) return breach
  }
  return undefined
}

function checkPairs(plan: ResolvedPlan, repeat: Repeat): void {
  const { meetings, participants } = plan
  const starts = meetings.map((meeting) =>
    Array.from({ length: repeat.count }, (_, k) => meeting.starts.map((start) => startOf(repeat, start, k))),
  )
  const within = leadsOf(plan)
  // "Before" orders two meetings within a period, and says nothing from one period to the next.
  const across = leadsOf({ ...plan, rules: plan.rules.filter(({ kind }) => kind === 'apart') })
  const share = (one: Meeting, other: Meeting): boolean =>
    participants.some(({ id }) => attends(one, id) && attends(other, id))

  meetings.forEach((one, i) =>
    meetings.forEach((other, j) => {
      if (i === j) return
      const overlap = share(one, other) ? one.minutes * MINUTE : undefined
      const ahead = within[i][j] ?? overlap
      const next = across[i][j] ?? overlap
      const first = quoted(one.title)
      const second = quoted(other.title)
      const squeezed = ahead === undefined ? undefined : firstBreach(starts[i], starts[j], ahead, 0)
      if (squeezed !== undefined)
        throw new InputError(
          `repeat could bring ${second} too close after ${first} when the clocks change, around ` +
            `${dateAt(squeezed, repeat.zone)}. Choose dates within one working week, another gap, or a lower count`,
          { reason: { code: 'series-too-close', first: one.title, second: other.title, clockChange: true } },
        )
      if (next !== undefined && firstBreach(starts[i], starts[j], next, 1) !== undefined)
        throw new InputError(
          `repeat could bring ${first} too close to the next period’s ${second}. Use fewer days or a shorter gap`,
          { reason: { code: 'series-too-close', first: one.title, second: other.title, clockChange: false } },
        )
    }),
  )
}

export function checkSeries(plan: ResolvedPlan): void {
  const { repeat } = plan
  if (!repeat) return
  const wall = (instant: number): number => instant + offsetAt(instant, repeat.zone)
  const [from, to] = planWindow(plan)
  const days = repeat.everyWeeks * 7
  if (wall(to) - wall(from) > days * DAY)
    throw new InputError(
      `repeat needs the first start and the last end to fit in one period of ${days} days`,
      { reason: { code: 'series-past-period', days } },
    )
  if (seriesWindow(plan)[1] - from > LIMITS.years * 366 * DAY)
    throw new InputError(`repeat makes a series that spans more than the limit of ${LIMITS.years} years`, {
      reason: { code: 'series-too-long' },
    })
  if (plan.meetings.length > 1) checkPairs(plan, repeat)
}
