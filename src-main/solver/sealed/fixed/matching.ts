/**
 * Where every variable needs a slot of its own: a cheapest matching of variables to slots, with nothing opened.
 * It leaves out the costs of pairs, so no assignment costs less than it does.
 *
 * As in the Hungarian method, variables are placed one at a time along a shortest augmenting path. The path runs
 * from the new variable, through variables that must make way, to a free slot. Dijkstra's search would stop when it
 * got there, and its length would show. Here every placed variable is instead taken out of the graph in turn, as in
 * the method of Floyd and Warshall, so that placing a variable takes one step for each variable before it.
 */
import { valueBits } from '../../../../shared/privacy/openings.ts'
import { argmin } from '../../mpc/argmin.ts'
import { lessThan } from '../../mpc/compare.ts'
import type { Mpc } from '../../mpc/mpc.ts'
import {
  add,
  bitsOf,
  concat,
  gather,
  lengthOf,
  linear,
  shifted,
  slice,
  subtract,
  tile,
  toFlags,
} from '../../mpc/secret.ts'
import type { Labels, Numbers, Secret } from '../../mpc/secret.ts'
import { range, type Words } from '../../mpc/words.ts'
import type { Control } from '../control.ts'
import { oneHot } from '../../mpc/one-hot.ts'
import { labelsAt } from '../indices.ts'
import type { Instance } from '../instance.ts'
import { cutInto, filled, flag, indices, turned } from '../local.ts'
import { MOST_OPTIONS, optionsIn, seatsFor, slotCosts } from '../slots.ts'

export interface Matched {
  values: Labels[]
  /** The values' own costs together. */
  bound: Numbers
}

/**
 * The shortest known path between each two nodes, row by row. Node i is a placed variable that has lost its slot.
 * The last row starts from the new variable, and the last column ends in a free slot.
 */
interface Paths {
  length: Numbers
  /** By variable: its old slot xor its new one, which is zero if the path does not move it. */
  moves: Labels[]
}

/** One step may spend this many comparisons on saving rounds. */
const COMPARISONS = 2048

/** Public: whether a matching is worth its cost. It always is where no slot holds two values of one variable. */
export function suitsMatching(slots: number[][]): boolean {
  const options = optionsIn(slots, slotCount(slots))
  return seatsFor(options) <= 2 || options.length * seatsFor(options) <= MOST_OPTIONS
}

const slotCount = (slots: number[][]): number =>
  Math.max(slots.length, ...slots.map((own) => Math.max(...own) + 1))

/** `slots` is in the instance's order. Nothing after a stop. */
export async function matchSlots(
  mpc: Mpc,
  instance: Omit<Instance, 'pair'>,
  slots: number[][],
  stopped: Control['stopped'],
): Promise<Matched | undefined> {
  const { sizes, never, bits } = instance
  const count = slotCount(slots)
  const { costs, cheapest } = await slotCosts(mpc, instance, optionsIn(slots, count))

  let placed: Labels[] = []
  let bound = filled(mpc, 0, bits)
  // A taken slot costs more than any free one.
  let takenCharge = filled(mpc, 0, bits, count)
  for (let variable = 0; variable < sizes.length; variable++) {
    if (await stopped()) return undefined
    let paths = await edgesOf(mpc, slice(costs, 0, (variable + 1) * count), placed, takenCharge)
    for (let nodes = variable + 1; nodes > 1; nodes--) paths = await withoutFirstNode(mpc, paths, nodes)
    bound = add(bound, paths.length)
    placed = paths.moves.map((move, at) => (at < variable ? add(placed[at], move) : move))

    // Every slot that the path leaves is entered again, so all but the free one cancel.
    const newlyTaken = await oneHot(mpc, paths.moves.reduce(add), count)
    const [charge] = await mpc.select(newlyTaken, [filled(mpc, never + 1, bits, count)])
    takenCharge = add(takenCharge, charge)
  }

  const lists = cutInto(
    cheapest,
    sizes.map(() => count),
  )
  const values = await labelsAt(mpc, lists, placed)
  return { values: values.map((value, variable) => shifted(value, 0, valueBits(sizes[variable]))), bound }
}

/** The paths of one move. `costs` has a row for each placed variable and the new one, and a column for each slot. */
async function edgesOf(mpc: Mpc, costs: Numbers, placed: Labels[], takenCharge: Numbers): Promise<Paths> {
  const count = lengthOf(takenCharge)
  const nodes = placed.length + 1
  const [freeCosts, freeSlots] = await argmin(
    mpc,
    [add(costs, tile(takenCharge, nodes)), indices(mpc, count, nodes)],
    count,
    COMPARISONS,
  )
  if (placed.length === 0) return { length: freeCosts, moves: [freeSlots] }

  // Row j has every variable's cost in the slot of variable j. The last row has each one's best free slot.
  const slots = concat(placed)
  const inSlots = await mpc.lookup([{ table: turned(costs, count), index: slots }], nodes)
  const refunds = concat([
    gather(
      inSlots,
      range(placed.length).map((variable) => variable * nodes + variable),
    ),
    filled(mpc, 0, bitsOf(costs)),
  ])
  const length = subtract(turned(concat([inSlots, freeCosts]), nodes), tile(refunds, nodes))

  const moves = [...placed, flag(mpc, 0, bitsOf(slots))].map((from, variable) => {
    const targets = concat([slots, slice(freeSlots, variable, variable + 1)])
    return linear(add(targets, tile(from, nodes)), (row) => {
      const all = new Int32Array(nodes * nodes)
      all.set(row, variable * nodes)
      return all
    })
  })
  return { length, moves }
}

/**
 * Lets every path go through the first node where that is shorter, and drops the node. The placed variables are a
 * cheapest matching, so no cycle is negative, and a path that is strictly shorter passes no node twice.
 */
async function withoutFirstNode(mpc: Mpc, { length, moves }: Paths, nodes: number): Promise<Paths> {
  const rest = nodes - 1
  const cells = (cellOf: (from: number, to: number) => number): Words =>
    range(rest * rest).map((at) => cellOf(1 + Math.floor(at / rest), 1 + (at % rest)))
  const directCells = cells((from, to) => from * nodes + to)
  const inCells = cells((from) => from * nodes)
  const outCells = cells((_, to) => to)
  const direct = <S extends Secret>(x: S): S => gather(x, directCells) as S
  const through = <S extends Secret>(x: S): S => add(gather(x, inCells), gather(x, outCells)) as S

  const isShorter = toFlags(await lessThan(mpc, through(length), direct(length)), rest * rest)
  const [saving, ...changes] = await mpc.select(isShorter, [
    subtract(through(length), direct(length)),
    ...moves.map((move) => subtract(through(move), direct(move))),
  ])
  return {
    length: add(direct(length), saving),
    moves: moves.map((move, at) => add(direct(move), changes[at])),
  }
}
