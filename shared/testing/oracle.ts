/** What a schedule costs, worked out straight from the manual's words, with none of the product's tables. */
import type { Answers } from '../answers/answers.ts'
import type { ResolvedPlan } from '../plan/plan.ts'

const MINUTE = 60_000

/** `starts` has each meeting's start. Infinity where a rule or someone's never forbids the schedule. */
export function scheduleCost(plan: ResolvedPlan, answers: Answers[], starts: number[]) {
  const { cost, clashing } = judge(plan, answers, starts)
  return clashing.length > 0 ? Infinity : cost
}

/** The meetings that a required person rules out, and the cost at 20 for each never. Infinity against a rule. */
export function judge(plan: ResolvedPlan, answers: Answers[], starts: number[]) {
  const forbidden = { cost: Infinity, clashing: [] as string[] }
  const timed = plan.meetings.map((meeting, m) => ({
    ...meeting,
    m,
    start: starts[m],
    end: starts[m] + meeting.minutes * MINUTE,
  }))
  const byId = (id) => timed.find((meeting) => meeting.id === id)!
  const gap = (a, b) => Math.max(b.start - a.end, a.start - b.end) / MINUTE
  const couples = timed.flatMap((a) => timed.filter((b) => a.m < b.m).map((b) => [a, b]))

  for (const [a, b] of couples) {
    if (a.required.some((id) => b.required.includes(id)) && gap(a, b) < 0) return forbidden
    const apart = plan.rules.filter(
      ({ kind, meetings }) => kind === 'apart' && meetings.includes(a.id) && meetings.includes(b.id),
    )
    if (apart.some((rule) => gap(a, b) < rule.gap)) return forbidden
  }
  for (const { kind, meetings, gap } of plan.rules)
    if (kind === 'before' && byId(meetings[0]).end + gap * MINUTE > byId(meetings[1]).start) return forbidden

  const clashing = new Set<string>()
  let total = 0
  plan.participants.forEach(({ id }, party) => {
    const { zone, pairs, starts: costs } = answers[party]
    const optional = (meeting) => meeting.optional.includes(id)
    const mine = (meeting) => optional(meeting) || meeting.required.includes(id)
    const price = (cost, meeting) => {
      if (cost === 'never' && !optional(meeting)) clashing.add(meeting.id)
      return cost === 'never' ? 20 : cost
    }
    const day = (meeting) => dayIn(zone, meeting.start)
    const holds = ({ avoid, within }, own, other) =>
      ({
        near: () => gap(own, other) < within,
        far: () => gap(own, other) >= within,
        'same-day': () => day(own) === day(other),
        'other-day': () => day(own) !== day(other),
        before: () => own.start < other.start,
        after: () => own.start > other.start,
      })[avoid]()

    for (const meeting of timed.filter(mine))
      total += price(costs[meeting.m][meeting.starts.indexOf(meeting.start)], meeting)
    for (const [a, b] of couples) {
      const applying = pairs
        .filter(({ meetings }) => meetings.includes(a.id) && meetings.includes(b.id))
        .filter((pair) => holds(pair, byId(pair.meetings[0]), byId(pair.meetings[1])))
      const prices = applying.map((pair) => price(pair.cost, byId(pair.meetings[0])))
      const vetoes = [a, b].filter(
        (meeting) =>
          !optional(meeting) &&
          applying.some((pair) => pair.cost === 'never' && pair.meetings[0] === meeting.id),
      )
      const clash = mine(a) && mine(b) && (optional(a) || optional(b)) && gap(a, b) < 0
      total += Math.max(clash ? 20 : 0, 20 * vetoes.length, ...prices)
    }
  })
  return { cost: total, clashing: [...clashing] }
}

const formats = new Map<string, Intl.DateTimeFormat>()
function dayIn(timeZone: string, instant: number) {
  if (!formats.has(timeZone)) formats.set(timeZone, new Intl.DateTimeFormat('en', { timeZone }))
  return formats.get(timeZone)!.format(instant)
}

export function allSchedules({ meetings }: ResolvedPlan) {
  return meetings.reduce<number[][]>(
    (heads, { starts }) => heads.flatMap((head) => starts.map((start) => [...head, start])),
    [[]],
  )
}

export function lowestCost(plan: ResolvedPlan, answers: Answers[]) {
  return allSchedules(plan).reduce(
    (low, starts) => Math.min(low, scheduleCost(plan, answers, starts)),
    Infinity,
  )
}
