/** Judges a benchmark's result with all tables in view, sharing no code with the solvers. */
import { answersOf } from '../../shared/answers.ts'
import { planSchema } from '../../shared/plan.ts'
import { preferencesSchema } from '../../shared/preferences.ts'
import { NEVER } from '../../shared/problem.ts'
import { resolvePlan } from '../../shared/resolve.ts'
import { costsOf, problemOf } from '../../shared/tables.ts'
import type { Dcop } from '../../src-main/dcop/dcop.ts'
import type { Scenario } from './plans.ts'

export function dcopOf({ plan, preferences }: Scenario): Dcop {
  const resolved = resolvePlan(planSchema.parse(plan))
  const costs = resolved.participants.map(({ id }, party) => {
    const own = preferencesSchema.parse(preferences[party])
    return costsOf(resolved, id, answersOf(resolved, id, own, { busy: [], tentative: [] }))
  })
  return { problem: problemOf(resolved), costs }
}

/** Throws unless `values` is a cheapest assignment, or is absent when there is none. */
export function checkOptimal(dcop: Dcop, values: number[] | undefined): void {
  const stepCost = stepCostOf(dcop)
  const found = values?.reduce((sum, _, variable) => sum + stepCost(values, variable), 0) ?? Infinity
  const sizes = dcop.problem.variables.map(({ size }) => size)
  const path: number[] = []
  const hasCheaper = (variable: number, cost: number): boolean => {
    if (cost >= found) return false
    if (variable === sizes.length) return true
    for (path[variable] = 0; path[variable] < sizes[variable]; path[variable]++)
      if (hasCheaper(variable + 1, cost + stepCost(path, variable))) return true
    return false
  }
  if ((values && found === Infinity) || hasCheaper(0, 0))
    throw new Error(`The result, which costs ${found}, is not an optimum`)
}

/** What a variable's value adds to the cost of the values before it. */
function stepCostOf({ problem, costs }: Dcop): (values: number[], variable: number) => number {
  const pairs = [...problem.rules, ...costs.flatMap((own) => own.pairs)]
  const ending = problem.variables.map((_, variable) => pairs.filter(({ second }) => second === variable))
  return (values, variable) => {
    const [value, { size }] = [values[variable], problem.variables[variable]]
    let sum = 0
    for (const { unary } of costs) sum += unary[variable]?.[value] ?? 0
    for (const pair of ending[variable]) sum += pair.costs[values[pair.first] * size + value]
    return sum < NEVER ? sum : Infinity
  }
}
