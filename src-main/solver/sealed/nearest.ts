/**
 * The nearest assignment: the rules stay hard, and weights.ts puts the rest in order. A never in a pair counts against
 * the variable whose audience said it. Each never that is passed over costs what an optional attendee's does, so
 * that of two times, the one that fewer must miss wins.
 */
import { ABSENCE_COST } from '../../../shared/answers/preferences.ts'
import type { Problem } from '../../../shared/answers/problem.ts'
import { lessThan } from '../mpc/compare.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { add, concat, shifted, slice, subtract, toFlags, type Numbers } from '../mpc/secret.ts'
import { numbers } from '../mpc/vector.ts'
import { joinWords, range, type Words } from '../mpc/words.ts'
import { totalsOf, type Pricing } from './enumerate.ts'
import { mostNevers, roomToSearch, widthFor, type Layout } from './layout.ts'
import { filled } from './local.ts'
import { input, ruleTables, weigh, weighed, type Cells, type Summands, type Table } from './tables.ts'
import { hardshipTables, MOST_SUM, weightsOf } from './weights.ts'

/** How often one assignment can be ruled out: by its clashes together, by each rule, and by each declined value. */
function timesRuledOut({ rules, variables }: Problem): number {
  return 1 + rules.length + variables.length
}

/** For `enumerate`. Each assignment keeps one label, with a bit set for each variable that meets no never. */
export async function nearestPricing(
  mpc: Mpc,
  problem: Problem,
  summands: Summands,
): Promise<{ layout: Layout; price: Pricing }> {
  const { variables, rules } = problem
  const sizes = variables.map(({ size }) => size)
  const clashesAtMost = (sizes.length + 1) * timesRuledOut(problem)
  const weights = weightsOf(problem, MOST_SUM / clashesAtMost)
  const { clash } = weights
  const layout = { sizes, never: (sizes.length + 1) * clash, bits: widthFor(clashesAtMost * clash) }
  const tables = [
    ...(await input(mpc, weighed(summands, ABSENCE_COST), layout.bits)),
    ...ruleTables(mpc, rules, layout),
    ...(await hardshipTables(mpc, summands, weights, layout)),
  ]
  const against = summands.flatMap((table) =>
    table.scope.map((variable, side) => ({ ...table, entries: table.entries.nevers[side], variable })),
  )
  const countBits = widthFor(sizes.length * Math.max(...variables.map(({ audience }) => audience.length)))
  const counts = await input(mpc, against, countBits)
  const countsAgainst = sizes.map((_, variable) => counts.filter((_, i) => against[i].variable === variable))

  const price: Pricing = async (block) => {
    const count = block[0].length
    const all = sizes.length * count
    const nevers = concat(countsAgainst.map((each) => totalsOf(each, sizes, block)))
    const ones = filled(mpc, 1, countBits, all)
    const suits = toFlags(await lessThan(mpc, nevers, ones), all)
    const clashes = filled(mpc, clash, layout.bits, all)
    const [spared] = await mpc.select(suits, [clashes])
    const charges = subtract(clashes, spared)
    const spans = sizes.map((_, variable) => [variable * count, (variable + 1) * count] as const)
    return [
      spans.map((span) => slice(charges, ...span)).reduce(add, totalsOf(tables, sizes, block)),
      spans.map((span, variable) => shifted(slice(suits, ...span), variable, sizes.length)).reduce(add),
    ]
  }
  return { layout, price }
}

/**
 * For a search, which takes only sums of tables. Value 2v is value v with its nevers respected, and 2v + 1
 * is the same with its nevers passed over, at the cost of a clash. Meeting a never without passing it over
 * costs more than that, so a cheapest assignment does not. The problem's rules keep their old cells.
 */
export async function withWaivers(
  mpc: Mpc,
  problem: Problem,
  summands: Summands,
): Promise<{ problem: Problem; layout: Layout; tables: Table<Numbers>[] }> {
  const variables = problem.variables.map((variable) => ({ ...variable, size: 2 * variable.size }))
  const sizes = variables.map(({ size }) => size)
  const clashesAtMost =
    2 * mostNevers(problem) + (sizes.length + 1) * (timesRuledOut(problem) + roomToSearch(problem))
  const weights = weightsOf(problem, MOST_SUM / clashesAtMost)
  const { clash } = weights
  const layout = { sizes, never: (sizes.length + 1) * clash, bits: widthFor(clashesAtMost * clash) }
  const prices = [2 * clash, ABSENCE_COST]

  const own = summands.map((table): Table<Words> => {
    const { scope, entries } = table
    const kinds =
      scope.length === 1
        ? prices.map((price) => [price])
        : prices.flatMap((first) => prices.map((second) => [first, second]))
    const widen = waiverCellsOf(scope, sizes, entries.costs.length)
    return { ...table, entries: joinWords(kinds.map((kind) => weigh(entries, kind))), widen }
  })
  const hardships = await hardshipTables(mpc, summands, weights, layout)
  const unwaived = [...ruleTables(mpc, problem.rules, layout), ...hardships].map((table) => ({
    ...table,
    widen: waiverCellsOf(table.scope, sizes, 0),
  }))
  const entries = mpc.constant(numbers(Int32Array.of(0, clash), layout.bits))
  const clashes = sizes.map((size, variable) => ({
    scope: [variable],
    entries,
    cells: range(size).map((value) => value & 1),
  }))
  const slots = problem.slots?.map((each) => each.flatMap((slot) => [slot, slot]))
  const tables = [...(await input(mpc, own, layout.bits)), ...unwaived, ...clashes]
  return { problem: { ...problem, variables, slots }, layout, tables }
}

/** The cells with waivers from those without. Each kind of waiver has its entries `shift` further on. */
function waiverCellsOf(scope: number[], sizes: number[], shift: number): (cells: Cells) => Words {
  const rows = scope.length === 1 ? 1 : sizes[scope[0]]
  const columns = sizes[scope[scope.length - 1]]
  return (cells) => {
    const all = new Int32Array(rows * columns)
    for (let row = 0, at = 0; row < rows; row++)
      for (let column = 0; column < columns; column++)
        all[at++] = cells[((row >> 1) * columns + column) >> 1] + (2 * (row & 1) + (column & 1)) * shift
    return all
  }
}
