/**
 * Where every variable needs a slot of its own: the cheapest matching of variables to slots, by the Hungarian
 * method on shares. Its prices give a lower bound that counts contested slots, which a search would otherwise
 * learn by trying every order. Without costs between variables, the matching is usually the optimum itself.
 *
 * Variables are placed one at a time along a shortest augmenting path, in an order that nobody knows. The
 * holders learn how many taken slots each placing looked at, and not which slots or whose.
 */
import { valueBits } from '../../../shared/privacy/openings.ts'
import { argmin } from '../mpc/argmin.ts'
import { lessThan } from '../mpc/compare.ts'
import type { Mpc } from '../mpc/mpc.ts'
import {
  add,
  bitsOf,
  concat,
  gather,
  lengthOf,
  repeat,
  shifted,
  slice,
  subtract,
  tile,
  toFlags,
  type Labels,
  type Numbers,
} from '../mpc/secret.ts'
import { labels } from '../mpc/vector.ts'
import { pieces, range } from '../mpc/words.ts'
import type { Prices } from './bound.ts'
import type { Instance } from './instance.ts'
import { bitsIn, cutInto, filled, sumOf } from './local.ts'
import { MOST_OPTIONS, optionsIn, seatsFor, slotCosts } from './slots.ts'

/** With fewer variables a search tries every order sooner. Among more slots, few are contested. */
const FEWEST_VARIABLES = 5
const MOST_SLOTS = 320
/** A set of variables is a label with a bit for each. */
const MOST_VARIABLES = 31

/** Each has an element for each slot. */
interface Matching {
  price: Numbers
  /** The set of the one variable in it, or the empty set; that variable's cost there; and 1 if there is one. */
  owner: Labels
  cost: Numbers
  taken: Numbers
}

/** The shortest path so far to each slot. */
interface Paths {
  length: Numbers
  /** The variable that would move in, its cost there, and all variables that would have to move. */
  mover: Labels
  cost: Numbers
  displaced: Labels
}

/** Nothing if the sizes do not suit. `slots` is in the instance's order. */
export async function match(
  mpc: Mpc,
  instance: Instance,
  slots: number[][],
): Promise<{ values: Labels[]; prices: Prices } | undefined> {
  const { sizes, never } = instance
  // One slot more than there are variables stays free, which keeps every price at `never` or below.
  const count = Math.max(sizes.length, ...slots.map((own) => Math.max(...own))) + 1
  if (sizes.length < FEWEST_VARIABLES || sizes.length > MOST_VARIABLES || count > MOST_SLOTS) return undefined
  const options = optionsIn(slots, count)
  if (options.length * seatsFor(options) > MOST_OPTIONS) return undefined
  const { costs, cheapest } = await slotCosts(mpc, instance, options)

  const { owner, price } = await hungarian(mpc, costs, sizes.length, never)
  const [chosen] = await mpc.select(bitsIn(owner), [cheapest])
  return {
    values: sizes.map((size, at) =>
      shifted(sumOf(slice(chosen, at * count, (at + 1) * count)), 0, valueBits(size)),
    ),
    prices: { byValue: slots.map((own) => gather(price, Int32Array.from(own))), total: sumOf(price) },
  }
}

/** `costs` has a row for each variable, and a column for each slot. */
async function hungarian(mpc: Mpc, costs: Numbers, variables: number, never: number): Promise<Matching> {
  const count = lengthOf(costs) / variables
  const zeros = filled(mpc, 0, bitsOf(costs), count)
  const empty = mpc.constant(labels(new Int32Array(count), variables))
  const sets = mpc.constant(
    labels(
      range(variables).map((variable) => 1 << variable),
      variables,
    ),
  )
  const columns = Array.from(range(count), (slot) =>
    gather(
      costs,
      range(variables).map((row) => row * count + slot),
    ),
  )
  const [turns, ...shuffled] = await mpc.shuffle([sets, ...columns])

  let matching: Matching = { price: zeros, owner: empty, cost: zeros, taken: zeros }
  for (let turn = 0; turn < variables; turn++) {
    const cost = concat(shuffled.map((column) => slice(column, turn, turn + 1)))
    const mover = repeat(slice(turns, turn, turn + 1), count)
    matching = await addVariable(
      mpc,
      costs,
      matching,
      { length: add(cost, matching.price), mover, cost, displaced: empty },
      never,
    )
  }
  return matching
}

/** Dijkstra's search from one more variable to the nearest free slot, and the moves along that path. */
async function addVariable(
  mpc: Mpc,
  costs: Numbers,
  matching: Matching,
  paths: Paths,
  never: number,
): Promise<Matching> {
  const { price, owner, taken } = matching
  const count = lengthOf(price)
  const bits = bitsOf(price)
  const units = [...pieces(count, 31)].map(([start, end]) =>
    mpc.constant(
      labels(
        range(count).map((slot) => (slot >= start && slot < end ? 1 << (slot - start) : 0)),
        end - start,
      ),
    ),
  )
  let scanned = mpc.constant(labels(new Int32Array(count), 1))
  // Of equally near slots, a free one ranks first. One that was scanned ranks behind all others.
  let handicap = taken
  // A path passes each other variable once at most, and only a holder that cheats could make it seem longer.
  for (let steps = 0; steps < bitsOf(owner); steps++) {
    const ranks = add(add(paths.length, paths.length), handicap)
    const [, rival, displaced, ...unit] = await argmin(mpc, [ranks, owner, paths.displaced, ...units], count)
    const nearest = concat(unit.map(bitsIn))
    // OPEN, to the holders: whether the nearest slot is taken.
    const [isTaken] = await mpc.open(sumOf(bitsIn(rival)))
    if (isTaken === 0) return augment(mpc, matching, paths, { nearest, displaced, scanned })

    const [rows, starts, behind] = await selectEach(mpc, [
      [repeat(bitsIn(rival), count), costs],
      [nearest, subtract(paths.length, add(matching.cost, price))],
      [nearest, filled(mpc, 4 * never + 2, bits, count)],
    ])
    const cost = sumOf(rows, count)
    paths = await shorterOf(mpc, paths, {
      length: add(add(cost, price), repeat(sumOf(starts), count)),
      mover: repeat(rival, count),
      cost,
      displaced: repeat(add(displaced, rival), count),
    })
    scanned = add(scanned, nearest)
    handicap = add(handicap, behind)
  }
  throw new Error('The search found no free slot, so a holder did not follow the protocol')
}

async function shorterOf(mpc: Mpc, old: Paths, next: Paths): Promise<Paths> {
  const isShorter = toFlags(await lessThan(mpc, next.length, old.length), lengthOf(old.length))
  const [length, mover, cost, displaced] = await mpc.select(isShorter, [
    subtract(next.length, old.length),
    subtract(next.mover, old.mover),
    subtract(next.cost, old.cost),
    subtract(next.displaced, old.displaced),
  ])
  return {
    length: add(old.length, length),
    mover: add(old.mover, mover),
    cost: add(old.cost, cost),
    displaced: add(old.displaced, displaced),
  }
}

/** Each scanned slot's price rises by how much nearer it was than the free one, and the path's movers move in. */
async function augment(
  mpc: Mpc,
  { price, owner, cost, taken }: Matching,
  paths: Paths,
  { nearest, displaced, scanned }: Record<'nearest' | 'displaced' | 'scanned', Labels>,
): Promise<Matching> {
  const count = lengthOf(price)
  const [reach, filling] = await mpc.select(nearest, [paths.length, filled(mpc, 1, bitsOf(price), count)])
  const [rise] = await mpc.select(scanned, [subtract(tile(sumOf(reach), count), paths.length)])
  const [vacated] = await mpc.select(repeat(bitsIn(displaced), count), [bitsIn(owner)])
  const onPath = add(nearest, sumOf(vacated, count))
  const [movers, costs] = await mpc.select(onPath, [subtract(paths.mover, owner), subtract(paths.cost, cost)])
  return {
    price: add(price, rise),
    owner: add(owner, movers),
    cost: add(cost, costs),
    taken: add(taken, filling),
  }
}

/** Several selections in the rounds of one. */
async function selectEach(mpc: Mpc, selections: [Labels, Numbers][]): Promise<Numbers[]> {
  const [all] = await mpc.select(concat(selections.map(([flags]) => flags)), [
    concat(selections.map(([, column]) => column)),
  ])
  return cutInto(
    all,
    selections.map(([flags]) => lengthOf(flags)),
  )
}
