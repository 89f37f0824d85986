/**
 * Deals an instance out to parties. A constraint goes to the agent that the file names, or else to the owner
 * of its later variable. An agent who owns none of its constraint's variables joins the later one's audience.
 */
import { InputError } from '../../shared/errors.ts'
import { LIMITS } from '../../shared/limits.ts'
import type { Costs } from '../../shared/answers/problem.ts'
import { addTables } from '../solver/psyncbb/tables.ts'
import { firstHolders, type Dcop } from './dcop.ts'
import { wholeCosts } from './units.ts'
import type { Instance } from './xcsp.ts'

/** An agent's position in one variable's audience. */
interface Seat {
  agent: string
  variable: number
}

/** With `oneVariableEach`, as P-SyncBB needs, an agent with several variables becomes a party for each. */
export function distribute(instance: Instance, oneVariableEach: boolean): Dcop {
  const { variables, constraints } = instance
  const seats: Seat[] = variables.map(({ agent }, variable) => ({ agent, variable }))
  const holders = constraints.map(({ agent: named, scope }) => {
    const later = scope[scope.length - 1]
    const agent = named ?? variables[later].agent
    const seat = seats.findLast((each) => each.agent === agent && scope.includes(each.variable))
    if (seat) return seat
    seats.push({ agent, variable: later })
    checkParties(new Set(seats.map((each) => each.agent)).size)
    return seats[seats.length - 1]
  })
  seats.sort((a, b) => a.variable - b.variable)

  const agents = [...new Set(seats.map(({ agent }) => agent))]
  const partyOf = (seat: Seat): number => (oneVariableEach ? seats.indexOf(seat) : agents.indexOf(seat.agent))
  // Secret sharing takes two, so a lone agent is given a partner with no costs.
  const parties = oneVariableEach ? seats.length : Math.max(2, agents.length)
  checkParties(parties)
  checkCells(variables.map(({ values }) => values.length))

  const { tables, bound } = wholeCosts(instance)
  const costs = Array.from({ length: parties }, (): Costs => ({ unary: [], pairs: [] }))
  constraints.forEach(({ scope }, at) => {
    const { unary, pairs } = costs[partyOf(holders[at])]
    const [first, second] = scope
    const same = pairs.find((pair) => pair.first === first && pair.second === second)
    if (scope.length === 1) unary[first] = addTables(tables[at], unary[first])
    else if (same) same.costs = addTables(tables[at], same.costs)
    else pairs.push({ first, second, costs: tables[at] })
  })
  const audienceOf = (variable: number): number[] =>
    seats.flatMap((seat) => (seat.variable === variable ? partyOf(seat) : [])).sort((a, b) => a - b)
  const problem = {
    parties,
    variables: variables.map(({ values }, at) => ({ size: values.length, audience: audienceOf(at) })),
    rules: [],
    bound,
    holders: firstHolders(parties),
  }
  return { problem, costs }
}

function checkParties(count: number): void {
  if (count > LIMITS.participants)
    throw new InputError(`<agents>: the problem needs more than the limit of ${LIMITS.participants} agents`)
}

/** Which pairs are constrained is private, so all of them count. */
function checkCells(sizes: number[]): void {
  const cells = sizes
    .flatMap((size, at) => sizes.slice(0, at).map((other) => size * other))
    .reduce((a, b) => a + b, 0)
  if (cells > LIMITS.pairCells)
    throw new InputError(
      `<variables>: their pairs make ${cells} cells, past the limit of ${LIMITS.pairCells}`,
    )
}
