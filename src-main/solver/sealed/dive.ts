import { argmin, type Entries } from '../mpc/argmin.ts'
import { gather, lengthOf, type Labels, type Numbers } from '../mpc/secret.ts'
import { range } from '../mpc/words.ts'
import type { Tree } from './tree.ts'

/**
 * A beam search for a cheap assignment, by the first of the tree's bounds, which it returns. At each depth the
 * children are dealt into `width` groups, each with children of different nodes, and each group's cheapest
 * goes on. Nothing is opened, so the traffic follows from the sizes alone.
 */
export async function dive(tree: Tree, width: number): Promise<{ cost: Numbers; values: Labels[] }> {
  let beam: Entries = [tree.terms.root]
  for (const variable of tree.sizes.keys()) {
    const { bounds, path } = await tree.children(
      { bounds: [beam[0]], path: beam.slice(1) as Labels[] },
      variable,
    )
    const count = lengthOf(bounds[0])
    const size = Math.ceil(count / (variable === tree.sizes.length - 1 ? 1 : width))
    const groups = Math.ceil(count / size)
    // Each position in the groups starts one further on, so that a group does not get one value over and over.
    const dealt = range(groups * size).map((at) => {
      const group = Math.floor(at / size)
      const position = at % size
      return Math.min(count - 1, position * groups + ((group + position) % groups))
    })
    const entries = [bounds[0], ...path].map((column) => gather<'number' | 'label'>(column, dealt))
    beam = await argmin(tree.mpc, entries as Entries, size)
  }
  const [cost, ...path] = beam
  return { cost, values: tree.valuesOf(path) }
}
