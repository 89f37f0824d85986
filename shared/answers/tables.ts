/** From a plan and one participant's answers to what a solver sees. A meeting is a variable, a start a value. */
import type { Answers } from './answers.ts'
import { attends, type Meeting, type ResolvedPlan } from '../plan/plan.ts'
import { ABSENCE_COST, MAX_COST, type Cost, type Pair } from './preferences.ts'
import { NEVER, type Costs, type PairTable, type Problem } from './problem.ts'
import { leadsOf, type Leads } from '../plan/rules.ts'
import { dateAt, MINUTE } from '../time/time.ts'

/** Whether something holds of two meetings, given the index of each one's start. */
type Condition = (a: number, b: number) => boolean

export interface Charge {
  when: Condition
  cost: number
}

function meetingPairs({ meetings }: ResolvedPlan): [number, number][] {
  return meetings.flatMap((_, second) =>
    Array.from({ length: second }, (_, first): [number, number] => [first, second]),
  )
}

/** Each cell is the highest of the charges that apply to it. No charges, no table. */
function chargedTable(
  { meetings }: ResolvedPlan,
  first: number,
  second: number,
  charges: Charge[],
): PairTable[] {
  if (charges.length === 0) return []
  const rows = meetings[first].starts.length
  const columns = meetings[second].starts.length
  const costs = new Uint32Array(rows * columns)
  for (const { when, cost } of charges)
    for (let a = 0, cell = 0; a < rows; a++)
      for (let b = 0; b < columns; b++, cell++) if (cost > costs[cell] && when(a, b)) costs[cell] = cost
  return [{ first, second, costs }]
}

/** The most that all participants' costs can add up to, short of never: in all, and in one cell. */
function boundsOf(plan: ResolvedPlan): Pick<Problem, 'bound' | 'cellBound'> {
  const most = (id: string, meetings: Meeting[]): number => {
    if (meetings.some(({ optional }) => optional.includes(id))) return ABSENCE_COST
    return meetings.some(({ required }) => required.includes(id)) ? MAX_COST : 0
  }
  const scopes = [
    ...plan.meetings.map((meeting) => [meeting]),
    ...meetingPairs(plan).map((pair) => pair.map((index) => plan.meetings[index])),
  ]
  const byScope = scopes.map((scope) => plan.participants.reduce((sum, { id }) => sum + most(id, scope), 0))
  return { bound: byScope.reduce((a, b) => a + b), cellBound: Math.max(...byScope) }
}

/** The public problem without its rule tables, which can be large. */
export function problemOutline(plan: ResolvedPlan): Omit<Problem, 'rules' | 'holders'> {
  const { participants, meetings } = plan
  return {
    parties: participants.length,
    variables: meetings.map((meeting) => ({
      size: meeting.starts.length,
      audience: [...participants.keys()].filter((party) => attends(meeting, participants[party].id)),
    })),
    ...boundsOf(plan),
  }
}

/** Only `sealed` has holders. */
export function problemOf(plan: ResolvedPlan, holders: number[] = []): Problem {
  const leads = leadsOf(plan)
  const rules = meetingPairs(plan).flatMap(([first, second]) => {
    const ahead = leads[first][second]
    const behind = leads[second][first]
    if (ahead === undefined || behind === undefined) return []
    const one = plan.meetings[first].starts
    const other = plan.meetings[second].starts
    const when: Condition = (a, b) => other[b] - one[a] < ahead && one[a] - other[b] < behind
    return chargedTable(plan, first, second, [{ when, cost: NEVER }])
  })
  return {
    ...problemOutline(plan),
    rules,
    holders,
    slots: slotsOf(plan, leads),
    sequence: sequenceByLeads(leads),
  }
}

/** If some meeting may not go before another: the plan's order, with each meeting put off until it may come. */
function sequenceByLeads(leads: Leads): Problem['sequence'] {
  if (!leads.some((row) => row.includes(Infinity))) return undefined
  const sequence: number[] = []
  const rest = [...leads.keys()]
  while (rest.length > 0) {
    const next = rest.findIndex((meeting) => rest.every((other) => leads[meeting][other] !== Infinity))
    sequence.push(...rest.splice(next, 1))
  }
  return sequence
}

/** If no two meetings may overlap: runs of starts so close that each takes one meeting at most. */
function slotsOf({ meetings }: ResolvedPlan, leads: Leads): Problem['slots'] {
  const room = leads.map((row, i) => Math.min(...row.map((lead, j) => (i === j ? Infinity : (lead ?? 0)))))
  if (meetings.length < 2 || room.includes(0)) return undefined
  const options = meetings.flatMap(({ starts }, meeting) => starts.map((start) => ({ meeting, start })))
  const slots = meetings.map((): number[] => [])
  let slot = -1
  let end = -Infinity
  for (const { meeting, start } of options.sort((a, b) => a.start - b.start)) {
    if (start >= end) {
      slot++
      end = Infinity
    }
    end = Math.min(end, start + room[meeting])
    slots[meeting].push(slot)
  }
  return slots
}

function wishCondition(
  { avoid, within }: Pick<Pair, 'avoid' | 'within'>,
  own: Meeting,
  other: Meeting,
  dayOf: (instant: number) => number,
): Condition {
  const mine = own.starts
  const theirs = other.starts
  switch (avoid) {
    case 'near':
    case 'far': {
      const ahead = (own.minutes + within) * MINUTE
      const behind = (other.minutes + within) * MINUTE
      return (a, b) => (theirs[b] - mine[a] < ahead && mine[a] - theirs[b] < behind) === (avoid === 'near')
    }
    case 'same-day':
    case 'other-day': {
      const myDays = mine.map(dayOf)
      const theirDays = theirs.map(dayOf)
      return (a, b) => (myDays[a] === theirDays[b]) === (avoid === 'same-day')
    }
    case 'before':
      return (a, b) => mine[a] < theirs[b]
    case 'after':
      return (a, b) => mine[a] > theirs[b]
  }
}

/** What a cost in someone's answers comes to at one of their meetings. */
export function priceOf(cost: Cost, at: Meeting, me: string): number {
  if (cost !== 'never') return cost
  return at.optional.includes(me) ? ABSENCE_COST : NEVER
}

/** Someone's wishes about one meeting, as charges on its start and another meeting's. */
export function wishesOf(me: string, answers: Answers): (own: Meeting, other: Meeting) => Charge[] {
  const days = new Map<number, number>()
  const dayOf = (instant: number): number => {
    const day = days.get(instant) ?? Date.parse(dateAt(instant, answers.zone))
    days.set(instant, day)
    return day
  }
  return (own, other) => {
    const wishes = answers.pairs.filter(
      (pair) => pair.meetings[0] === own.id && pair.meetings[1] === other.id,
    )
    const clash = { avoid: 'near', within: 0, cost: 'never' } as const
    return [...wishes, ...(own.optional.includes(me) && attends(other, me) ? [clash] : [])].map((wish) => ({
      when: wishCondition(wish, own, other, dayOf),
      cost: priceOf(wish.cost, own, me),
    }))
  }
}

export const reversed = ({ when, cost }: Charge): Charge => ({ when: (a, b) => when(b, a), cost })

export function costsOf(plan: ResolvedPlan, me: string, answers: Answers): Costs {
  const { meetings } = plan
  const chargesOn = wishesOf(me, answers)
  return {
    unary: meetings.map((meeting, index) =>
      attends(meeting, me)
        ? Uint32Array.from(answers.starts[index], (cost) => priceOf(cost, meeting, me))
        : undefined,
    ),
    pairs: meetingPairs(plan).flatMap(([first, second]) =>
      chargedTable(plan, first, second, [
        ...chargesOn(meetings[first], meetings[second]),
        ...chargesOn(meetings[second], meetings[first]).map(reversed),
      ]),
    ),
  }
}
