/** The order in which variables are searched. It rests on public facts alone, so it tells nobody anything. */
import type { Problem } from '../../../shared/answers/problem.ts'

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
