/**
 * The sealed protocol as a Solver, with every party online: for `tacit solve` and the experiment. A plan's
 * run (compute/) has the same `optimize` and the same commitments, and its shares are carried by a board.
 *
 * Three holders of several variables use replicated shares here, which any two of them could read. A plan never does.
 *
 * Each party learns its own variables' values, or that there are none. What else the holders learn follows
 * from the sizes: see shared/privacy/openings.ts. Every line where a secret is shown is marked OPEN.
 */
import { valueBits } from '../../../shared/privacy/openings.ts'
import { NEVER, type Costs, type Problem } from '../../../shared/answers/problem.ts'
import { joinAdditive } from '../mpc/additive/additive.ts'
import { joinReplicated } from '../mpc/replicated/replicated.ts'
import type { Solver } from '../solver.ts'
import { controlOf } from './control.ts'
import { packDelivery, receiveDeliveries } from './delivery.ts'
import { collectShares, contribute } from './input.ts'
import { layOut } from './layout.ts'
import { optimize } from './optimize.ts'
import { commit, reveal } from './output.ts'

const FOUND = 'found'
const valueName = (variable: number): string => `value ${variable}`

export const sealed: Solver = async (channel, problem, own, options = {}) => {
  const { variables, holders } = problem
  const layout = layOut(problem)
  checkOwnership(problem, own, channel.self)
  if (variables.length === 0) return { values: [], proven: true, comparisons: 0 }
  // The channel serves this run alone, so the run needs no name of its own.
  const holding = { run: '', holders }
  const namesFor = (party: number): string[] => [
    FOUND,
    ...variables.flatMap(({ audience }, variable) => (audience.includes(party) ? valueName(variable) : [])),
  ]

  let ownDelivery: Uint8Array | undefined
  let comparisons = 0
  if (holders.includes(channel.self)) {
    const summands = await collectShares(channel, problem, layout, own)
    const join = holders.length === 3 && variables.length > 1 ? joinReplicated : joinAdditive
    const mpc = await join(channel, holders)
    const control = controlOf(channel, holders, options)
    const { allowed, values, finished } = await optimize({ mpc, problem, summands, control })
    const outputs = Object.fromEntries(values.map((value, variable) => [valueName(variable), value]))
    const delivery = {
      proven: finished,
      ...(await commit(channel, holding, mpc, { [FOUND]: allowed, ...outputs })),
    }
    for (let party = 0; party < channel.parties; party++)
      if (party !== channel.self) await channel.send(party, packDelivery(delivery, namesFor(party)))
    ownDelivery = packDelivery(delivery, namesFor(channel.self))
    if (channel.self === holders[0]) comparisons = mpc.comparisons
  } else await contribute(channel, problem, layout, own)

  const names = namesFor(channel.self)
  const { proven, commitments, openings } = await receiveDeliveries(channel, holders, names, ownDelivery)
  const open = (name: string, bits: number): number => reveal(holding, commitments, openings, name, bits)
  const found = open(FOUND, 1)
  const values = variables.map(({ size }, variable) =>
    names.includes(valueName(variable)) ? open(valueName(variable), valueBits(size)) : undefined,
  )
  if (found === 0) return { proven, comparisons }
  if (!isAllowed(problem, own, values))
    throw new Error('The result breaks a hard constraint, so a participant did not follow the protocol')
  return { values, proven, comparisons }
}

/** A table that this party may not have would never be sent, and the result would silently ignore it. */
function checkOwnership({ variables }: Problem, { unary, pairs }: Costs, self: number): void {
  const isOwn = (variable: number): boolean => variables[variable].audience.includes(self)
  const strayUnary = unary.some((costs, variable) => costs !== undefined && !isOwn(variable))
  if (strayUnary || pairs.some(({ first, second }) => !isOwn(first) && !isOwn(second)))
    throw new RangeError(`Party ${self + 1} has costs on variables that are not its own`)
}

/** As far as this party can see. */
function isAllowed({ variables, rules }: Problem, own: Costs, values: (number | undefined)[]): boolean {
  const fits = (value: number | undefined, variable: number): boolean =>
    value === undefined || (value < variables[variable].size && own.unary[variable]?.[value] !== NEVER)
  return (
    values.every(fits) &&
    [...rules, ...own.pairs].every(({ first, second, costs }) => {
      const row = values[first]
      const column = values[second]
      return (
        row === undefined || column === undefined || costs[row * variables[second].size + column] !== NEVER
      )
    })
  )
}
