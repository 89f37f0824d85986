/** Turns a plan's dates and hours into instants, once, so that two time-zone databases cannot disagree. */
import { quoted } from '../checked.ts'
import { InputError } from '../errors.ts'
import { LIMITS } from '../limits.ts'
import { checkPlan } from './checks.ts'
import type { Plan, ResolvedPlan } from './plan.ts'
import { canBeMet } from './rules.ts'
import {
  addDays,
  atClock,
  clockMinutes,
  DAY,
  MINUTE,
  parseTime,
  weekdayOf,
  type Interval,
} from '../time/time.ts'

type Times = NonNullable<Plan['times']>

/** Each day's hours. A day on which clocks change inside them is shorter or longer. */
function openHours({ zone, from, to, days, hours }: Times): Interval[] {
  if (to < from) throw new InputError(`times.to (${to}) is before times.from (${from})`)
  if (Date.parse(to) - Date.parse(from) > LIMITS.years * 365 * DAY)
    throw new InputError(`times spans more than the limit of ${LIMITS.years} years`, {
      reason: { code: 'span-too-long' },
    })
  if (clockMinutes(hours[1]) <= clockMinutes(hours[0]))
    throw new InputError(
      `times.hours must end after they begin (found ${hours.join(' to ')}). 5 PM is 17:00, and midnight is 24:00`,
      { reason: { code: 'hours-reversed' } },
    )
  const open: Interval[] = []
  for (let date = from; date <= to; date = addDays(date, 1))
    if (days.includes(weekdayOf(date)))
      open.push([atClock(date, hours[0], zone), atClock(date, hours[1], zone)])
  if (open.length === 0)
    throw new InputError(`times.days has no day from ${from} to ${to}`, {
      reason: { code: 'no-weekday', from, to },
    })
  return open
}

function startsWithin(
  open: Interval[],
  step: number,
  { id, minutes }: Plan['meetings'][number],
  meeting: number,
): number[] {
  const field = `meetings[${meeting}] (${quoted(id)})`
  const starts: number[] = []
  for (const [from, to] of open) {
    for (let start = from; start + minutes * MINUTE <= to; start += step * MINUTE) starts.push(start)
    if (starts.length > LIMITS.starts)
      throw new InputError(
        `${field} has more than the limit of ${LIMITS.starts.toLocaleString('en')} starts. ` +
          'Use fewer days, shorter hours or a longer step',
        { reason: { code: 'too-many-starts', meeting } },
      )
  }
  if (starts.length === 0)
    throw new InputError(`${field} lasts ${minutes} minutes, which does not fit in times.hours`, {
      reason: { code: 'meeting-too-long', meeting, minutes },
    })
  return starts
}

/** Names the first rule that leaves no schedule, given those before it. */
function checkRules(plan: ResolvedPlan): void {
  if (canBeMet(plan)) return
  const advice = 'Add days or hours, or shorten meetings and gaps'
  if (!canBeMet({ ...plan, rules: [] }))
    throw new InputError(
      `meetings that share a required attendee cannot all fit without overlapping. ${advice}`,
      { reason: { code: 'meetings-overlap' } },
    )
  const index = plan.rules.findIndex((_, k) => !canBeMet({ ...plan, rules: plan.rules.slice(0, k + 1) }))
  const { kind, meetings } = plan.rules[index]
  const titles = meetings.map((id) => quoted(plan.meetings.find((meeting) => meeting.id === id)?.title))
  const rule = kind === 'before' ? titles.join(' before ') : `${titles.join(', ')} apart`
  throw new InputError(
    `rules[${index}] (${rule}) cannot be met at these times${index > 0 ? ' together with the rules above it' : ''}. ${advice}`,
    { reason: { code: 'rule-unmet', rule: index, text: rule } },
  )
}

/** Throws an InputError for a plan that could never be solved, whatever anyone prefers. */
export function resolvePlan(source: Plan): ResolvedPlan {
  const { title, protocol, participants, times, meetings, rules, deadline, repeat } = source
  const { holders, late, open: isOpen, hideGuests, notice, ifNone } = source
  if (repeat && !times)
    throw new InputError('repeat needs times, whose zone the series keeps its clock time in')
  if (repeat && times && Date.parse(times.to) - Date.parse(times.from) >= repeat.everyWeeks * 7 * DAY)
    throw new InputError(
      `repeat needs the dates to fit in one period of ${repeat.everyWeeks * 7} days, since they are those of the ` +
        `first occurrence. End times.to by ${addDays(times.from, repeat.everyWeeks * 7 - 1)}`,
      { reason: { code: 'series-past-period', days: repeat.everyWeeks * 7 } },
    )
  const open = times && meetings.some(({ starts }) => !starts) ? openHours(times) : []
  const startsOf = (meeting: Plan['meetings'][number], index: number): number[] => {
    const { id, starts } = meeting
    if (starts) return [...new Set(starts.map((start) => parseTime(start, 'UTC')))].sort((a, b) => a - b)
    if (!times)
      throw new InputError(`times is missing, and meetings[${index}] (${quoted(id)}) lists no starts`)
    return startsWithin(open, times.step, meeting, index)
  }
  const plan: ResolvedPlan = {
    title,
    protocol,
    participants: participants.map(({ id, name = id, organization = id }) => ({ id, name, organization })),
    meetings: meetings.map((meeting, index) => ({
      ...meeting,
      title: meeting.title ?? meeting.id,
      // An empty list would give the same plan another hash.
      observers: meeting.observers?.length ? meeting.observers : undefined,
      starts: startsOf(meeting, index),
    })),
    rules,
    holders,
    late,
    open: isOpen,
    hideGuests,
    notice,
    ifNone,
    search: source.search === 'fixed' ? 'fixed' : undefined,
    deadline: deadline === undefined ? undefined : parseTime(deadline, 'UTC'),
    repeat: repeat && times && { ...repeat, zone: times.zone },
  }
  checkPlan(plan)
  checkRules(plan)
  return plan
}
