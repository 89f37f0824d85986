/**
 * Branch and bound on secret nodes, a batch at a time.
 *
 * The holders learn how many children of each batch survive, and never which. All that they decide
 * (the batches, the progress figure, the end) follows from those counts and the public sizes.
 */
import { valueBits } from '../../../shared/privacy/openings.ts'
import { argmin } from '../mpc/argmin.ts'
import { lengthOf, slice, type Labels, type Numbers } from '../mpc/secret.ts'
import type { Control } from './control.ts'
import { prune } from './prune.ts'
import { countOf, type Nodes, type Tree } from './tree.ts'

/**
 * Early batches are small, so that good leaves lower the bound before much work is done under a poor one.
 * They double each time a branch ends, this many times.
 */
const DOUBLINGS = 2

/** Nodes of one depth that wait to be expanded. */
interface Level {
  nodes: Nodes
  /** The part of the whole tree that they are taken to stand for. */
  weight: number
}

interface Improvement {
  /** The cheapest assignment that was reached, if any beat the cost given. */
  better?: Labels[]
  /** Public: the search ran to its end. */
  finished: boolean
}

export async function search(tree: Tree, toBeat: Numbers, control: Control): Promise<Improvement> {
  const { mpc, sizes } = tree
  const levels: Level[] = [{ nodes: tree.root(), weight: 1 }]
  let budget = mpc.batchSizes.rows / 2 ** DOUBLINGS
  let done = 0
  let better: Labels[] | undefined
  while (levels.length > 0) {
    if (await control.stopped()) return { better, finished: false }
    const variable = levels.length - 1
    const { nodes, weight } = takeBatch(levels[variable], batchSize(tree, variable, budget))
    const kept = await prune(mpc, await tree.children(nodes, variable), toBeat)
    const count = countOf(kept)
    if (count > 0 && variable < sizes.length - 1) {
      levels.push({ nodes: kept, weight })
      continue
    }
    if (count > 0) {
      const [cost, ...path] = await argmin(mpc, [kept.bounds[kept.bounds.length - 1], ...kept.path], count)
      toBeat = cost
      better = tree.valuesOf(path)
    }
    while (levels.length > 0 && countOf(levels[levels.length - 1].nodes) === 0) levels.pop()
    budget = Math.min(mpc.batchSizes.rows, 2 * budget)
    done += weight
    control.onProgress?.(Math.min(1, done))
  }
  return { better, finished: true }
}

/** As many nodes as the budget of children allows, and as can be looked up without a long silence. */
function batchSize({ mpc, sizes, terms }: Tree, variable: number, budget: number): number {
  const rows = terms
    .factorsOf(variable)
    .reduce((sum, { table }) => sum + 2 ** valueBits(lengthOf(table) / sizes[variable]), 0)
  // A row costs a message word even if it is short, so count it as 32 cells at least.
  const cells = rows * Math.max(32, sizes[variable])
  return Math.max(1, Math.floor(Math.min(budget / sizes[variable], mpc.batchSizes.cells / cells)))
}

/** Moves up to `most` nodes out of a level, with their part of its weight. */
function takeBatch(level: Level, most: number): Level {
  const weight = level.weight * Math.min(1, most / countOf(level.nodes))
  const part = (start: number, end?: number): Nodes => ({
    bounds: level.nodes.bounds.map((column) => slice(column, start, end)),
    path: level.nodes.path.map((column) => slice(column, start, end)),
  })
  const nodes = part(0, most)
  level.nodes = part(most)
  level.weight -= weight
  return { nodes, weight }
}
