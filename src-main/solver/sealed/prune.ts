import { lessThan } from '../mpc/compare.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { gather, lengthOf, repeat, toFlags, type Numbers, type Secret } from '../mpc/secret.ts'
import type { Words } from '../mpc/words.ts'
import type { Nodes } from './tree.ts'

/** The nodes that cost less than the bound, in an order that nobody knows. The holders learn how many. */
export async function prune(mpc: Mpc, nodes: Nodes, bound: Numbers): Promise<Nodes> {
  const count = lengthOf(nodes[0])
  const cheaper = toFlags(await lessThan(mpc, nodes[0], repeat(bound, count)), count)
  const [keep, ...shuffled] = await mpc.shuffle([cheaper, ...nodes])
  // OPEN, to the holders: the keep bits. After the shuffle they tell only how many are set.
  const kept = positionsOfOnes(await mpc.open(keep))
  return shuffled.map((column: Secret) => gather(column, kept)) as Nodes
}

function positionsOfOnes(flags: Words): Words {
  const positions = new Int32Array(flags.length)
  let count = 0
  for (let row = 0; row < flags.length; row++) if (flags[row] === 1) positions[count++] = row
  return positions.subarray(0, count)
}
