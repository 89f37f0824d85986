/** Which variables of a secret assignment meet a never. The search only estimates that: see costs.ts. */
import type { Problem } from '../../../../shared/answers/problem.ts'
import { lessThan } from '../../mpc/compare.ts'
import type { Mpc } from '../../mpc/mpc.ts'
import { add, bitsOf, concat, lengthOf, toFlags, type Labels, type Numbers } from '../../mpc/secret.ts'
import { numbers } from '../../mpc/vector.ts'
import { instanceOf } from '../instance.ts'
import { widthFor } from '../layout.ts'
import { filled } from '../local.ts'
import { input, type Summands } from '../tables.ts'

/** A flag for each variable: its value meets no never of its audience, alone or with another's value. */
export async function suitFlags(
  mpc: Mpc,
  problem: Problem,
  summands: Summands,
  values: Labels[],
): Promise<Labels> {
  const sizes = problem.variables.map(({ size }) => size)
  const variables = [...sizes.keys()]
  const bits = widthFor(sizes.length * Math.max(...problem.variables.map(({ audience }) => audience.length)))
  const counts: Numbers[] = []
  for (const variable of variables) {
    const against = summands
      .filter(({ scope }) => scope.includes(variable))
      .map((table) => ({ ...table, entries: table.entries.nevers[table.scope.indexOf(variable)] }))
    const { unary, pair } = instanceOf({ sizes, never: 1, bits }, await input(mpc, against, bits), variables)
    const others = variables.filter((other) => other !== variable)
    const lookups = others.map((other) => ({ table: pair(variable, other), index: values[other] }))
    const byValue = add(unary[variable], await mpc.lookup(lookups, sizes[variable]))
    counts.push(await mpc.lookup([{ table: byValue, index: values[variable] }], 1))
  }
  return areZero(mpc, concat(counts))
}

/** One flag: no cell of any pair has a never, so that the search's costs were exact. */
export async function noPairHasNevers(mpc: Mpc, summands: Summands): Promise<Labels> {
  const own = summands
    .filter(({ scope }) => scope.length === 2)
    .flatMap(({ entries }) => entries.nevers)
    .reduce((total, counts) => counts.reduce((sum, count) => (sum + count) | 0, total), 0)
  // At most 64 nevers in each of 4 million cells, which fits.
  return areZero(mpc, await mpc.input(numbers(Int32Array.of(own), 32)))
}

async function areZero(mpc: Mpc, counts: Numbers): Promise<Labels> {
  const length = lengthOf(counts)
  return toFlags(await lessThan(mpc, counts, filled(mpc, 1, bitsOf(counts), length)), length)
}
