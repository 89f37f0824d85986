/** The secret tables cell by cell, with the variables in the order of the search. */
import { argmin } from '../mpc/argmin.ts'
import type { Mpc } from '../mpc/mpc.ts'
import {
  add,
  bitsOf,
  concat,
  gather,
  lengthOf,
  linear,
  slice,
  update,
  type Labels,
  type Numbers,
} from '../mpc/secret.ts'
import { range, type Words } from '../mpc/words.ts'
import type { Layout } from './layout.ts'
import { filled, flag } from './local.ts'
import type { Cells, Table } from './tables.ts'

export interface Instance extends Layout {
  unary: Numbers[]
  /** A row for each value of the earlier variable. It may be written out anew at each call, to save memory. */
  pair: (later: number, earlier: number) => Numbers
}

/** A whole assignment, in secret. While there is none, it costs `never` and its labels are all zero. */
export interface Best {
  cost: Numbers
  found: Labels
  values: Labels[]
}

/** Variable order[i] becomes variable i. */
export function instanceOf(layout: Layout, tables: Table<Numbers>[], order: number[]): Instance {
  const sizes = order.map((variable) => layout.sizes[variable])
  const over = (...variables: number[]): Numbers => {
    const scope = variables.map((variable) => order[variable])
    const length = variables.reduce((product, variable) => product * sizes[variable], 1)
    const sum = linear(tables[0].entries, () => new Int32Array(length))
    for (const { entries, cells, widen, ...table } of tables) {
      if (table.scope.length !== scope.length || !scope.every((each) => table.scope.includes(each))) continue
      const own = widen?.(cells) ?? cells
      const isTurned = scope[0] !== table.scope[0]
      update(sum, entries, (target, words) => {
        if (isTurned) addTurned(target, words, own, sizes[variables[0]])
        else for (let cell = 0; cell < length; cell++) target[cell] += words[own[cell]]
      })
    }
    return sum
  }
  const unary = sizes.map((_, variable) => over(variable))
  return { ...layout, sizes, unary, pair: (later, earlier) => over(earlier, later) }
}

/** Adds each cell's entry where the cell stands once rows and columns are swapped. `cells` has this many columns. */
function addTurned(target: Words, entries: Words, cells: Cells, columns: number): void {
  const rows = cells.length / columns
  for (let column = 0, at = 0; column < columns; column++)
    for (let row = 0; row < rows; row++) target[at++] += entries[cells[row * columns + column]]
}

/** The least of each vector. */
export async function minimaOf(mpc: Mpc, vectors: Numbers[]): Promise<Numbers[]> {
  const longest = Math.max(...vectors.map(lengthOf))
  const stretched = vectors.map((vector) =>
    gather(
      vector,
      range(longest).map((at) => at % lengthOf(vector)),
    ),
  )
  const [minima] = await argmin(mpc, [concat(stretched)], longest)
  return vectors.map((_, at) => slice(minima, at, at + 1))
}

/** The cheaper of the two, or the first if they are equal. */
export async function cheaperOf(mpc: Mpc, first: Best, second: Best): Promise<Best> {
  const [cost, found, ...values] = await argmin(
    mpc,
    [
      concat([first.cost, second.cost]),
      concat([first.found, second.found]),
      ...first.values.map((value, at) => concat([value, second.values[at]])),
    ],
    2,
  )
  return { cost, found, values }
}

/** These values at this cost, unless that rules them out: then "none" beats them, and hides them. */
export function orNone(mpc: Mpc, { never, bits }: Layout, cost: Numbers, values: Labels[]): Promise<Best> {
  const zeros = values.map((value) => flag(mpc, 0, bitsOf(value)))
  const none = { cost: filled(mpc, never, bits), found: flag(mpc, 0), values: zeros }
  return cheaperOf(mpc, none, { cost, found: flag(mpc, 1), values })
}

/** What a secret assignment costs. */
export async function costOf(mpc: Mpc, { sizes, unary, pair }: Instance, values: Labels[]): Promise<Numbers> {
  const rows = [unary[0]]
  for (let variable = 1; variable < sizes.length; variable++) {
    const lookups = values
      .slice(0, variable)
      .map((index, earlier) => ({ table: pair(variable, earlier), index }))
    rows.push(add(unary[variable], await mpc.lookup(lookups, sizes[variable])))
  }
  return mpc.lookup(
    rows.map((table, variable) => ({ table, index: values[variable] })),
    1,
  )
}
