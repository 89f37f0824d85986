/** The order in which variables are searched. It rests on public facts alone, so it tells nobody anything. */
import type { Costs, PairTable, Problem } from '../../../shared/problem.ts'

/** How much two variables are likely to matter to each other: by parties in common, and by a rule. */
export function tiesOf({ variables, rules }: Problem): number[][] {
  const ties = variables.map((one, i) =>
    variables.map((other, j) =>
      i === j ? 0 : one.audience.filter((party) => other.audience.includes(party)).length,
    ),
  )
  for (const { first, second } of rules) ties[second][first] = ++ties[first][second]
  return ties
}

/**
 * Next comes the variable most tied to those before it, or failing that to those after, so that clashes
 * show near the root. Of equals the earliest stays first.
 */
export function searchOrder(problem: Problem): number[] {
  const ties = tiesOf(problem)
  const order: number[] = []
  const rest = [...problem.variables.keys()]
  const tiesTo = (others: number[], variable: number): number =>
    others.reduce((sum, other) => sum + ties[variable][other], 0)
  while (rest.length > 0) {
    const ranked = rest.map((variable) => ({
      variable,
      back: tiesTo(order, variable),
      on: tiesTo(rest, variable),
    }))
    const [{ variable }] = ranked.sort((a, b) => b.back - a.back || b.on - a.on)
    order.push(...rest.splice(rest.indexOf(variable), 1))
  }
  return order
}

/** The same problem and costs, with variable order[i] renamed i. */
export function reordered(problem: Problem, own: Costs, order: number[]): [Problem, Costs] {
  const moved = ({ first, second, costs }: PairTable): PairTable => {
    const [row, column] = [order.indexOf(first), order.indexOf(second)]
    if (row < column) return { first: row, second: column, costs }
    const [rows, columns] = [problem.variables[first].size, problem.variables[second].size]
    const turned = costs.map((_, cell) => costs[(cell % rows) * columns + Math.floor(cell / rows)])
    return { first: column, second: row, costs: turned }
  }
  return [
    {
      ...problem,
      variables: order.map((variable) => problem.variables[variable]),
      rules: problem.rules.map(moved),
    },
    { unary: order.map((variable) => own.unary[variable]), pairs: own.pairs.map(moved) },
  ]
}
