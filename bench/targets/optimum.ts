/** Judges a benchmark's result with all tables in view, sharing no code with the solvers. */
import { answersOf } from '../../shared/answers/answers.ts'
import { planSchema, type ResolvedPlan } from '../../shared/plan/plan.ts'
import { ABSENCE_COST, preferencesSchema } from '../../shared/answers/preferences.ts'
import { NEVER } from '../../shared/answers/problem.ts'
import { resolvePlan } from '../../shared/plan/resolve.ts'
import { costsOf, problemOf } from '../../shared/answers/tables.ts'
import { MINUTE } from '../../shared/time/time.ts'
import type { Dcop } from '../../src-main/dcop/dcop.ts'
import type { Scenario } from './plans.ts'

/** With `ifNone`, what a meeting adds if anyone rules its start out. */
const CLASH = 1e6

/** Everyone's costs added up, with Infinity for what is ruled out. */
interface Sums {
  unary: number[][]
  /** pairs[k][j], for j < k, has a row for each value of j. */
  pairs: (Float64Array | undefined)[][]
}

/** Throws unless `values` is a cheapest assignment, or is absent when there is none. */
export function checkOptimal(dcop: Dcop, values: number[] | undefined): void {
  const sums = sumsOf(dcop, false)
  if (hasCheaper(sums, optionsIn(sums), costOf(sums, values))) throw new Error('The result is not an optimum')
}

/** How a schedule compares with the best. */
export interface Judgement {
  optimal: boolean
  /** None was given, and there is one. */
  overlooked: boolean
}

/** The same for the starts of a plan's meetings, by index. With `ifNone` they may be the nearest. */
export function checkSchedule(scenario: Scenario, values: number[] | undefined): void {
  if (!judgeSchedule(scenario, values).optimal) throw new Error('The result is not an optimum')
}

/** Throws if the schedule is ruled out. */
export function judgeSchedule({ plan, preferences }: Scenario, values: number[] | undefined): Judgement {
  const resolved = resolvePlan(planSchema.parse(plan))
  const costs = resolved.participants.map(({ id }, party) => {
    const own = preferencesSchema.parse(preferences[party])
    return costsOf(resolved, id, answersOf(resolved, id, own, { busy: [], tentative: [] }))
  })
  const sums = sumsOf({ problem: problemOf(resolved), costs }, plan.ifNone === 'nearest')
  const { meetings, rules } = resolved
  const isOneQueue =
    rules.length === 0 &&
    costs.every(({ pairs }) => pairs.length === 0) &&
    meetings[0].required.some((id) => meetings.every(({ required }) => required.includes(id)))
  const cost = costOf(sums, values)
  const isBeaten = isOneQueue ? cheapestQueue(resolved, sums) < cost : hasCheaper(sums, optionsIn(sums), cost)
  return { optimal: !isBeaten, overlooked: isBeaten && !values }
}

/** Infinity for no assignment. Throws for one that is ruled out. */
function costOf(sums: Sums, values: number[] | undefined): number {
  if (!values) return Infinity
  const cost = values.reduce((total, value, k) => {
    const cells = sums.pairs[k].map((table, j) => table?.[values[j] * sums.unary[k].length + value] ?? 0)
    return cells.reduce((a, b) => a + b, total + (sums.unary[k][value] ?? Infinity))
  }, 0)
  if (cost === Infinity) throw new Error('The result is ruled out')
  return cost
}

function sumsOf({ problem, costs }: Dcop, nearest: boolean): Sums {
  const unary = problem.variables.map(({ size }, variable) =>
    Array.from({ length: size }, (_, value) => {
      const each = costs.map((own) => own.unary[variable]?.[value] ?? 0)
      const sum = each.reduce((total, cost) => total + (cost === NEVER ? ABSENCE_COST : cost), 0)
      return each.includes(NEVER) ? sum + (nearest ? CLASH : Infinity) : sum
    }),
  )
  const pairs: Sums['pairs'] = unary.map(() => [])
  for (const { first, second, costs: cells } of [...problem.rules, ...costs.flatMap((own) => own.pairs)]) {
    const table = (pairs[second][first] ??= new Float64Array(cells.length))
    cells.forEach((cost, cell) => (table[cell] += cost === NEVER ? Infinity : cost))
  }
  return { unary, pairs }
}

/** The values that a variable may still take, each with its cost given the variables that have theirs. */
interface Options {
  variable: number
  values: { value: number; cost: number }[]
}

const optionsIn = ({ unary }: Sums): Options[] =>
  unary.map((costs, variable) => ({ variable, values: costs.map((cost, value) => ({ value, cost })) }))

/** Whether these variables can cost less than `budget`. The one with the fewest values left is tried first. */
function hasCheaper(sums: Sums, open: Options[], budget: number): boolean {
  if (open.length === 0) return budget > 0
  const least = open.map(({ values }) => Math.min(...values.map(({ cost }) => cost)))
  const room = budget - least.reduce((a, b) => a + b)
  if (!(room > 0)) return false
  const [next, ...rest] = open
    .map(({ variable, values }, at) => ({
      variable,
      values: values.filter(({ cost }) => cost - least[at] < room),
    }))
    .sort((a, b) => a.values.length - b.values.length)
  return next.values.some((chosen) => {
    const given = rest.map(({ variable, values }) => ({
      variable,
      values: values.map(({ value, cost }) => ({
        value,
        cost: cost + cellOf(sums, [next.variable, chosen.value], [variable, value]),
      })),
    }))
    return hasCheaper(sums, given, budget - chosen.cost)
  })
}

type Choice = [variable: number, value: number]

function cellOf(sums: Sums, one: Choice, other: Choice): number {
  if (one[0] > other[0]) return cellOf(sums, other, one)
  return sums.pairs[other[0]][one[0]]?.[one[1] * sums.unary[other[0]].length + other[1]] ?? 0
}

/** Where one person attends all and only starts have costs: through time, the least for each set of meetings. */
function cheapestQueue({ meetings }: ResolvedPlan, { unary }: Sums): number {
  const options = meetings
    .flatMap(({ starts, minutes }, m) =>
      starts.map((start, value) => ({ m, start, end: start + minutes * MINUTE, cost: unary[m][value] })),
    )
    .sort((a, b) => a.end - b.end)
  const nothing = new Float64Array(2 ** meetings.length).fill(Infinity).fill(0, 0, 1)
  const history = [{ end: -Infinity, least: nothing }]
  for (const { m, start, end, cost } of options) {
    const before = history.findLast((each) => each.end <= start)?.least ?? nothing
    if (history.at(-1)?.end !== end) history.push({ end, least: history[history.length - 1].least.slice() })
    const { least } = history[history.length - 1]
    for (let set = 0; set < least.length; set++)
      if (set & (1 << m)) least[set] = Math.min(least[set], before[set ^ (1 << m)] + cost)
  }
  return history[history.length - 1].least[nothing.length - 1]
}
