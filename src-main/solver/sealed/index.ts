/**
 * Branch and bound in which the costs, the bound and the assignments are all secret-shared.
 *
 * Everyone is assumed to follow the protocol, and no two holders to pool what they see. Then each party
 * learns its own variables' values, or that there are none. With several variables the holders also learn
 * how many branches survive each batch, and the others how long the search took.
 * Secrets are shown in two places, marked OPEN: prune.ts (for search.ts and shortcut.ts) and output.ts.
 */
import type { Costs, Problem } from '../../../shared/problem.ts'
import type { Channel } from '../channel.ts'
import { joinHolders } from '../mpc/join.ts'
import { Link } from '../mpc/link.ts'
import type { Solver } from '../solver.ts'
import { dive } from './dive.ts'
import { Input } from './input.ts'
import { layOut } from './layout.ts'
import { reordered, searchOrder, tiesOf } from './order.ts'
import { deliver, receiveResult } from './output.ts'
import { search, type Control, type Ending } from './search.ts'
import { shortcut } from './shortcut.ts'
import { tighten } from './tighten.ts'
import { Tree } from './tree.ts'

export const sealed: Solver = async (channel, problem, own, options) => {
  checkSealed(problem)
  checkOwnership(problem, own, channel.self)
  if (problem.variables.length === 0) return { values: [], proven: true, comparisons: 0 }
  const order = searchOrder(problem)
  const { values, ...outcome } = await play(channel, ...reordered(problem, own, order), options)
  return values
    ? { ...outcome, values: order.map((_, variable) => values[order.indexOf(variable)]) }
    : outcome
}

const play: Solver = async (channel, problem, own, { stop, onProgress } = {}) => {
  const layout = layOut(problem)
  const input = await Input.agreePads(channel, problem, layout, own)
  if (!problem.holders.includes(channel.self)) {
    await input.contribute()
    return { ...(await receiveResult(channel, problem, own)), comparisons: 0 }
  }

  const mpc = await joinHolders(channel, problem.holders)
  const tree = new Tree(mpc, layout, await input.collect(mpc))
  const stopped = (): Promise<boolean> => agreeToStop(channel, problem.holders, stop)
  const end = await optimize(tree, problem, { stopped, onProgress })
  const result = await receiveResult(channel, problem, own, await deliver(channel, problem, tree, end))
  return { ...result, comparisons: channel.self === problem.holders[0] ? mpc.comparisons : 0 }
}

async function optimize(tree: Tree, problem: Problem, control: Control): Promise<Ending> {
  const settled = tree.sizes.length === 1 ? await dive(tree) : await shortcut(tree)
  if (settled) return { best: settled, proven: true }
  await tighten(tree, tiesOf(problem), control.stopped)
  return search(tree, await dive(tree), control)
}

/** Throws the InputError that a run would: the problem has too many cells, or its costs would overflow. */
export function checkSealed(problem: Problem): void {
  layOut(problem)
}

/** The signal reaches the holders at different moments, so the first holder's counts for all. */
async function agreeToStop(
  channel: Channel,
  [first, ...others]: number[],
  stop?: AbortSignal,
): Promise<boolean> {
  if (channel.self !== first) return new Link(channel, first).receiveFlag()
  const stopped = stop?.aborted ?? false
  for (const holder of others) await new Link(channel, holder).sendFlag(stopped)
  return stopped
}

/** A table that this party may not have would never be sent, and the result would silently ignore it. */
function checkOwnership({ variables }: Problem, { unary, pairs }: Costs, self: number): void {
  const isOwn = (variable: number): boolean => variables[variable].audience.includes(self)
  const strayUnary = unary.some((costs, variable) => costs !== undefined && !isOwn(variable))
  if (strayUnary || pairs.some(({ first, second }) => !isOwn(first) && !isOwn(second)))
    throw new RangeError(`Party ${self + 1} has costs on variables that are not its own`)
}
