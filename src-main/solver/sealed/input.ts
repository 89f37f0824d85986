/** Input where everyone is online: each non-holder sends every holder its share over the channel. */
import { NEVER, type Costs, type Problem } from '../../../shared/answers/problem.ts'
import type { Channel } from '../channel.ts'
import { Duplex } from '../mpc/duplex.ts'
import { SEED_BYTES } from '../mpc/random.ts'
import { numbers } from '../mpc/vector.ts'
import { addInto, joinWords, pieces, range, type Words } from '../mpc/words.ts'
import { contributorsTo, scopesOf, type Layout } from './layout.ts'
import { expand, split } from './split.ts'
import type { Summands } from './tables.ts'

/** A share travels in pieces, each sent once the last was read, so that a holder is never flooded. */
const PIECE = 2 ** 17

/** A non-holder's part. Its tables go whole, the all-zero ones too. */
export async function contribute(
  channel: Channel,
  problem: Problem,
  layout: Layout,
  own: Costs,
): Promise<void> {
  const scopes = scopesOf(layout.sizes.length).filter((scope) =>
    contributorsTo(problem, scope).includes(channel.self),
  )
  const all = joinWords(scopes.map((scope) => weighedTable(own, scope, layout)))
  const { seeds, rests } = split([all], problem.holders.length)
  const collector = new Duplex(channel, collectorOf(problem, channel.self))
  const others = problem.holders.filter((holder) => holder !== collector.party)
  for (const [at, holder] of others.entries()) await channel.send(holder, seeds[at])
  for (const [start, end] of pieces(all.length, PIECE)) {
    if (start > 0) await collector.receiveBytes(0)
    await collector.send([numbers(rests[0].subarray(start, end), layout.bits)])
  }
}

/** A holder's part. Its own tables go into its summands, and never leave it. */
export async function collectShares(
  channel: Channel,
  problem: Problem,
  layout: Layout,
  own: Costs,
): Promise<Summands> {
  const summands = scopesOf(layout.sizes.length).map((scope) => {
    const costs = weighedTable(own, scope, layout)
    return { scope, entries: { costs, nevers: [] }, cells: range(costs.length) }
  })
  for (let party = 0; party < channel.parties; party++) {
    if (problem.holders.includes(party)) continue
    const sums = summands
      .filter(({ scope }) => contributorsTo(problem, scope).includes(party))
      .map(({ entries }) => entries.costs)
    const duplex = new Duplex(channel, party)
    const length = sums.reduce((sum, each) => sum + each.length, 0)
    const share =
      collectorOf(problem, party) === channel.self
        ? await receivePieces(duplex, length, layout.bits)
        : expand(await duplex.receiveBytes(SEED_BYTES), 0, length)
    let at = 0
    for (const sum of sums) addInto(sum, share.subarray(at, (at += sum.length)))
  }
  return summands
}

async function receivePieces(duplex: Duplex, length: number, bits: number): Promise<Words> {
  const share = new Int32Array(length)
  for (const [start, end] of pieces(length, PIECE)) {
    if (start > 0) await duplex.sendBytes(new Uint8Array(0))
    const [piece] = await duplex.receive([numbers(share.subarray(start, end), bits)])
    share.set(piece.words, start)
  }
  return share
}

/** Who gets the one share that is more than a seed. */
function collectorOf({ holders }: Problem, party: number): number {
  return holders[party % holders.length]
}

/** Everyone knows who takes part, so a party weighs its own nevers. */
function weighedTable({ unary, pairs }: Costs, scope: number[], { sizes, never }: Layout): Words {
  const [first, second] = scope
  const costs =
    scope.length === 1
      ? unary[first]
      : pairs.find((pair) => pair.first === first && pair.second === second)?.costs
  const table = new Int32Array(sizes[first] * (sizes[second] ?? 1))
  for (let cell = 0; costs && cell < table.length; cell++)
    table[cell] = costs[cell] === NEVER ? never : costs[cell]
  return table
}
