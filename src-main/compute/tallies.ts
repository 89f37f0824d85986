/**
 * One participant's answers as numbers that add up over participants. Which tables there are, and how long,
 * depends only on the meetings' ids and starts and on that participant's own attendance.
 */
import type { Answers } from '../../shared/answers/answers.ts'
import { hardshipsOf } from '../../shared/answers/hardship.ts'
import { attends, type Meeting, type ResolvedPlan } from '../../shared/plan/plan.ts'
import { NEVER } from '../../shared/answers/problem.ts'
import { priceOf, reversed, wishesOf, type Charge } from '../../shared/answers/tables.ts'
import { joinWords, range, type Words } from '../solver/mpc/words.ts'
import { classesOf, countOfClasses, type Classes } from './classes.ts'
import { memoize } from '../../shared/memoize.ts'

/** One meeting or two, in the order of their ids, which stays the same when the plan's order changes. */
export interface Shape {
  name: string
  meetings: Meeting[]
  /** Of classes. */
  count: number
}

export type Scope = Shape & Classes

/** Each meeting and each two, or only those in which one participant can have costs. */
export function scopesIn(meetings: Meeting[], me?: string): Scope[] {
  // Most meetings of a plan have the same starts, and then their tables have the same classes.
  const firstAlike = ({ starts }: Meeting): number[] =>
    meetings.find(
      (other) =>
        other.starts.length === starts.length && other.starts.every((start, at) => start === starts[at]),
    )?.starts ?? starts
  const classesBetween = memoize((rows: number[]) => memoize((columns: number[]) => classesOf(rows, columns)))
  return singlesAndPairs(meetings, me).map((group) => {
    const [rows, columns] = group.meetings.map(firstAlike)
    const classes = columns
      ? classesBetween(rows)(columns)
      : { count: rows.length, cells: range(rows.length) }
    return { ...group, ...classes }
  })
}

/** The same without the cells, of which there can be millions. */
export function shapesIn(meetings: Meeting[], me: string): Shape[] {
  return singlesAndPairs(meetings, me).map((group) => {
    const [{ starts }, second] = group.meetings
    return { ...group, count: second ? countOfClasses(starts, second.starts) : starts.length }
  })
}

function singlesAndPairs(meetings: Meeting[], me?: string): Omit<Shape, 'count'>[] {
  const sorted = [...meetings].sort((a, b) => (a.id < b.id ? -1 : 1))
  return sorted
    .flatMap((second, at) => [...sorted.slice(0, at).map((first) => [first, second]), [second]])
    .filter((scope) => me === undefined || concerns(scope, me))
    .map((scope) => ({ name: JSON.stringify(scope.map(({ id }) => id)), meetings: scope }))
}

export const concerns = (meetings: Meeting[], me: string): boolean =>
  meetings.some((meeting) => attends(meeting, me))

/** The sides of a scope, 0 or 1, whose meetings this participant can rule out. */
export const vetoesIn = ({ meetings }: Shape, me: string): number[] =>
  [...meetings.keys()].filter((side) => meetings[side].required.includes(me))

/** A participant's tally has a cost for each class, and then for each of its vetoes a never-flag for each. */
export const tallyLength = (scope: Shape, me: string): number =>
  scope.count * (1 + vetoesIn(scope, me).length)

export function talliesOf(plan: ResolvedPlan, me: string, answers: Answers, scopes: Scope[]): Words[] {
  const chargesOn = wishesOf(me, answers)
  return scopes.map((scope) => {
    const [one, other] = scope.meetings
    const prices = other
      ? [chargesOn(one, other), chargesOn(other, one).map(reversed)].map((charges) => byClass(scope, charges))
      : [Uint32Array.from(ownStarts(plan, answers, one), (cost) => priceOf(cost, one, me))]
    const [costs, ...nevers] = [0, ...prices].map(() => new Int32Array(scope.count))
    for (let entry = 0; entry < scope.count; entry++) {
      const highest = Math.max(prices[0][entry], prices[prices.length - 1][entry])
      if (highest < NEVER) costs[entry] = highest
      else prices.forEach((each, side) => (nevers[side][entry] = Number(each[entry] === NEVER)))
    }
    return joinWords([costs, ...vetoesIn(scope, me).map((side) => nevers[side])])
  })
}

/** Whether a participant has a table of hardships in this scope: one meeting, at which they are required. */
export const hasHardshipsIn = ({ meetings }: Shape, me: string): boolean =>
  meetings.length === 1 && meetings[0].required.includes(me)

export function hardshipsIn(plan: ResolvedPlan, answers: Answers, { meetings: [meeting] }: Shape): Words {
  return Int32Array.from(hardshipsOf(meeting, ownStarts(plan, answers, meeting), answers))
}

/** The costs that were given for one meeting's starts. */
export function ownStarts(plan: ResolvedPlan, answers: Answers, { id }: Meeting): Answers['starts'][number] {
  const index = plan.meetings.findIndex((meeting) => meeting.id === id)
  const { starts, title } = plan.meetings[index]
  if (answers.starts[index]?.length !== starts.length)
    throw new RangeError(`The answers do not fit the starts of ${JSON.stringify(title)}`)
  return answers.starts[index]
}

/** The highest charge that applies to each class, judged by its first cell. */
function byClass({ meetings, count, cells }: Scope, charges: Charge[]): Uint32Array {
  const prices = new Uint32Array(count)
  const columns = meetings[1].starts.length
  for (let cell = 0, next = 0; charges.length > 0 && next < count; cell++) {
    if (cells[cell] !== next) continue
    for (const { when, cost } of charges)
      if (cost > prices[next] && when(Math.floor(cell / columns), cell % columns)) prices[next] = cost
    next++
  }
  return prices
}
