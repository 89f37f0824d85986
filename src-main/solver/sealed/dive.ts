import { argmin } from '../mpc/argmin.ts'
import { bitsOf, concat, lengthOf, type Labels, type Numbers } from '../mpc/secret.ts'
import { labels } from '../mpc/vector.ts'
import type { Tree } from './tree.ts'

/** The best whole assignment so far, in secret. While there is none, it costs `never` and is all zeros. */
export interface Best {
  cost: Numbers
  found: Labels
  path: Labels[]
}

/**
 * Step 3: takes the cheapest value of each variable in turn. Nothing is opened, so the traffic follows from
 * the sizes alone. With one variable this is the answer, and the earliest of equals wins.
 */
export async function dive(tree: Tree): Promise<Best> {
  const { mpc, sizes } = tree
  const last = sizes.length - 1
  let node = tree.root()
  for (let variable = 0; variable < last; variable++)
    node = await argmin(mpc, await tree.children(node, variable), sizes[variable])

  // "None" runs against the leaves and stands first, so it beats all that are ruled out and hides them.
  const [costs, ...leaves] = await tree.children(node, last)
  const flags = mpc.constant(labels(new Int32Array(1 + lengthOf(costs)).fill(1, 1), 1))
  const paths = leaves.map((column) =>
    concat([mpc.constant(labels(new Int32Array(1), bitsOf(column))), column]),
  )
  const entrants = concat([tree.cost(tree.layout.never), costs])
  const [cost, found, ...path] = await argmin(mpc, [entrants, flags, ...paths], lengthOf(entrants))
  return { cost, found, path }
}
