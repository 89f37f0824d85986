/** Cuts an instance down to the values that are marked in secret. Nobody learns which those are. */
import { valueBits } from '../../../shared/privacy/openings.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { add, concat, lengthOf, shifted, slice, subtract, type Labels, type Numbers } from '../mpc/secret.ts'
import { labels } from '../mpc/vector.ts'
import { joinWords, pieces, range } from '../mpc/words.ts'
import { compact, routesOf, type Route } from './compact.ts'
import type { Control } from './control.ts'
import type { Instance } from './instance.ts'
import { cutInto, filled, turned } from './local.ts'

/** For each row that the back end would take at once, this many cells are moved at once. */
const CELLS_A_ROW = 32

/** By variable, which values to keep: as flags, and as numbers. No variable has more than `length` of them. */
export interface Marks {
  length: number
  flags: Labels[]
  ones: Numbers[]
}

export interface Restricted {
  /** A position that stays empty costs `never`. */
  instance: Instance
  /** By variable: which value of the whole instance stands in each position. */
  names: Labels[]
  /** What became of `extra`. */
  extra?: Numbers[]
}

/** `extra` has a further number for each value of each variable. Nothing after a stop. */
export async function restrict(
  mpc: Mpc,
  whole: Instance,
  { length, flags, ones }: Marks,
  stopped: Control['stopped'],
  extra?: Numbers[],
): Promise<Restricted | undefined> {
  const { never, bits } = whole
  const routes = await routesOf(mpc, flags, ones, 2 ** valueBits(length))
  const sizes = whole.sizes.map((size) => Math.min(size, length))

  // Positions that stay empty come out as zeros, which must stand for "ruled out".
  const costs = concat(whole.unary)
  const lists = await compact(mpc, routes, [
    mpc.constant(labels(joinWords(whole.sizes.map(range)), valueBits(Math.max(...whole.sizes)))),
    subtract(costs, filled(mpc, never, bits, lengthOf(costs))),
    ...(extra ? [concat(extra)] : []),
  ])
  const column = <S extends Labels | Numbers>(at: number): S[] =>
    lists.map((own, variable) => slice(own[at], 0, sizes[variable]) as S)
  const names = column<Labels>(0).map((own, variable) => shifted(own, 0, valueBits(whole.sizes[variable])))
  const unary = column<Numbers>(1).map((own) => add(own, filled(mpc, never, bits, lengthOf(own))))

  const pairs = sizes.map((): Numbers[] => [])
  for (const [variable, size] of whole.sizes.entries()) {
    // All the tables that the variable is in, as one with a column for each of its values.
    const later = whole.sizes.flatMap((columns, other) =>
      other > variable ? turned(whole.pair(other, variable), columns) : [],
    )
    const table = concat([...pairs[variable], ...later])
    const parts: Numbers[] = []
    for (const span of pieces(
      lengthOf(table),
      size * Math.ceil((CELLS_A_ROW * mpc.batchSizes.rows) / size),
    )) {
      if (span[0] > 0 && (await stopped())) return undefined
      parts.push(await keptColumns(mpc, slice(table, ...span), routes[variable], names[variable]))
    }
    const rows = [...sizes.slice(0, variable), ...whole.sizes.slice(variable + 1)]
    const cut = cutInto(
      concat(parts),
      rows.map((count) => count * sizes[variable]),
    )
    pairs[variable] = cut.slice(0, variable)
    for (let other = variable + 1; other < sizes.length; other++)
      pairs[other][variable] = turned(cut[other - 1], sizes[variable])
  }
  return {
    instance: { ...whole, sizes, unary, pair: (later, earlier) => pairs[later][earlier] },
    names,
    extra: extra && column<Numbers>(2),
  }
}

/** A lookup on replicated shares sends little more than its result. On additive ones it sends the whole table. */
async function keptColumns(mpc: Mpc, table: Numbers, route: Route, names: Labels): Promise<Numbers> {
  const size = lengthOf(route.marks)
  const rows = lengthOf(table) / size
  if (table.shares.length > 1)
    return turned(await mpc.lookup([{ table: turned(table, size), index: names }], rows), rows)
  const [kept] = await compact(mpc, [route], cutInto(table, new Array<number>(rows).fill(size)))
  return concat(kept.map((row) => slice(row, 0, lengthOf(names)) as Numbers))
}
