import fc from 'fast-check'
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { InputError } from '../../../shared/errors.ts'
import { NEVER } from '../../../shared/answers/problem.ts'
import { memoryChannels } from '../memory.ts'
import { cases } from '../testing/arbitraries.ts'
import { reorderingChannels } from '../testing/channels.ts'
import { costOf, exhaustive } from '../testing/exhaustive.ts'
import { agreedValues, expectOptimal } from '../testing/outcomes.ts'
import { layOut } from './layout.ts'
import { atRandom, queues, together, upTo } from './testing/problems.ts'
import { solve } from './testing/run.ts'

// Base OTs take most of the time of a small run, so a quick run of this file does without them.
vi.mock('../mpc/ot/masny-rindal.ts', (real) =>
  process.env.TACIT_FULL ? real() : import('../mpc/testing/ideal-ots.ts'),
)
vi.mock('../mpc/ot/softspoken.ts', (real) =>
  process.env.TACIT_FULL ? real() : import('../mpc/testing/ideal-ots.ts'),
)

/** Small problems would all be enumerated, and three holders would never use the additive shares of a plan. */
const forced = vi.hoisted(() => ({ search: false, additive: false }))
vi.mock('../../../shared/privacy/openings.ts', async (real) => {
  const actual = await real()
  return { ...actual, comparesAll: (sizes) => !forced.search && actual.comparesAll(sizes) }
})
vi.mock('../mpc/replicated/replicated.ts', async (real) => {
  const [{ joinReplicated }, { joinAdditive }] = [await real(), await import('../mpc/additive/additive.ts')]
  return { joinReplicated: (...holding) => (forced.additive ? joinAdditive : joinReplicated)(...holding) }
})
beforeEach(() => void Object.assign(forced, { search: false, additive: false }))
const RUNS = process.env.TACIT_FULL ? 100 : 12

/** Rewrites each message that is sent, given how many have been before it. */
function tampering(parties, change) {
  const channels = memoryChannels(parties)
  let count = 0
  for (const channel of channels) {
    const send = channel.send.bind(channel)
    channel.send = (to, message) =>
      send(to, change(message, { from: channel.self, to, count: count++ }) ?? message)
  }
  return channels
}

async function expectSolved(given, seed: number) {
  const draw = (below) => (seed = (seed * 48_271 + 1) % 2_147_483_647) % below
  const channels = reorderingChannels(given.problem.parties, draw)
  expectOptimal(given, await solve(given, undefined, channels))
  expect(channels.filter(({ unreadFrom }) => unreadFrom !== undefined)).toEqual([])
}

describe.each([
  [2, 'additive', RUNS / 4],
  [3, 'additive', RUNS / 4],
  [3, 'replicated', RUNS],
])('%i %s holders match exhaustive search', (holders, scheme, runs) => {
  const shape = { holders, minParties: holders }
  const several = { ...shape, minVariables: 3 }
  test.each([
    ['by comparing all', false, cases(shape), 2],
    ['in a search', true, cases(several), 2],
    // Few of these values are cheap, so that shortlists of each length are tried.
    ['on shortlists', true, cases({ ...several, maxParties: 3, maxVariables: 3, maxSize: 26 }), 1],
    ['where each variable needs a slot', true, queues(holders), 1],
  ])('%s', (_, search, problems, times) => {
    Object.assign(forced, { search, additive: scheme === 'additive' })
    return fc.assert(fc.asyncProperty(problems, fc.nat(), expectSolved), {
      numRuns: times * runs,
      seed: holders,
      endOnFailure: true,
    })
  })
})

test.each(process.env.TACIT_FULL ? [2, 3, 5, 8] : [2, 3, 5])(
  'matches exhaustive search with one variable and %i holders',
  (holders) =>
    fc.assert(
      fc.asyncProperty(
        cases({ holders, minParties: holders, maxParties: holders + 2, maxVariables: 1, maxSize: 40 }),
        fc.nat(),
        expectSolved,
      ),
      { numRuns: Math.ceil(RUNS / holders ** 1.5), seed: holders },
    ),
)

describe.each([2, 3])('with %i holders', (holders) => {
  const parties = holders + 1

  test.each([[[5, 4, 5, 4, 5]], [[3, 20, 18]], [[1, 1, 1]], [new Array(34).fill(1).fill(2, 29)]])(
    'solves variables of sizes %j',
    async (sizes) => {
      const given = together(parties, holders, sizes, atRandom(1), 30_000)
      for (forced.search of [false, true]) expectOptimal(given, await solve(given))
    },
  )

  test('with one variable, the earliest of equals wins', async () => {
    for (const [size, first] of [
      [1, 0],
      [33, 32],
      [720, 0],
      [720, 301],
    ]) {
      const given = together(parties, holders, [size], (_, { cell }) =>
        cell >= first && (cell - first) % 7 === 0 ? 2 : 3,
      )
      expect(agreedValues(given, await solve(given))).toEqual([first])
    }
  })

  test('finds an assignment that costs exactly the bound, and none where all say never, at the widest costs', async () => {
    const bound = Math.floor((2 ** 31 - 1) / (9 * parties + 9)) - 1
    const onlyOne = (party, { first, second, cell }) =>
      cell !== 1 && first === undefined ? NEVER : party === 0 && second === 0 ? bound : 0
    for (const price of [onlyOne, () => NEVER]) {
      const given = together(parties, holders, [2, 2, 2], price, bound)
      for (forced.search of [false, true]) expectOptimal(given, await solve(given))
    }
    await expect(solve(together(parties, holders, [2, 2, 2], onlyOne, bound + 1))).rejects.toThrow(InputError)
  })

  test('a stop before the search gives the allowed schedule of the dive', async () => {
    forced.search = true
    const given = together(parties, holders, [9, 9, 9, 9], atRandom(3))
    const outcomes = await solve(given, () => ({ stop: AbortSignal.abort() }))
    expect(outcomes[0].proven).toBe(false)
    expect(costOf(given, agreedValues(given, outcomes)!)).toBeGreaterThan(exhaustive(given)!.cost)
  })

  test('a stop before anything is found gives no values, unproven', async () => {
    forced.search = true
    const outcomes = await solve(
      together(parties, holders, [2, 2, 2], () => NEVER),
      () => ({ stop: AbortSignal.abort() }),
    )
    expect(outcomes.map(({ values, proven }) => [values, proven])).toEqual(
      outcomes.map(() => [undefined, false]),
    )
  })

  test('a message of the wrong size, at any point, names its sender', async () => {
    const given = together(parties, holders, [2, 2], atRandom(4))
    const senders = []
    await solve(
      given,
      undefined,
      tampering(parties, (_, { from }) => void senders.push(from)),
    )
    const step = process.env.TACIT_FULL ? 1 : 9
    for (let at = 0; at < senders.length; at += at < 12 || at > senders.length - 16 ? 1 : step) {
      let party
      const channels = tampering(parties, (message, { from, count }) => {
        if (count !== at) return message
        party = from
        return at % 2 ? message.subarray(1) : Buffer.concat([message, Buffer.alloc(4)])
      })
      const error = await solve(given, undefined, channels).catch((error) => error)
      expect(error).toMatchObject({ name: 'PeerFault', party })
    }
  })
})

test.each([
  ['whether it is proven', () => 0, 'Parties 1 and 2 disagree on how the run ended'],
  ['a commitment', () => 1, 'Parties 1 and 2 disagree on how the run ended'],
  ['a share', (length) => length - 20, 'Party 2 changed its share of the result after committing to it'],
])('a holder who changes %s for one party is named', async (_, offsetIn, message) => {
  const channels = tampering(3, (bytes, { from, to }) =>
    from === 1 && to === 2 ? bytes.map((byte, at) => byte ^ Number(at === offsetIn(bytes.length))) : bytes,
  )
  await expect(solve(together(3, 2, [2], atRandom(1)), undefined, channels)).rejects.toThrow(message)
})

describe('in a long search', () => {
  const given = together(4, 3, new Array(8).fill(9), atRandom(2))

  test('only holders report progress, which rises to 1', async () => {
    const figures = upTo(4).map(() => [])
    await solve(given, (party) => ({ onProgress: (figure) => figures[party].push(figure) }))
    expect(figures).toEqual([figures[0], figures[0], figures[0], []])
    expect(figures[0]).toEqual([...figures[0]].sort((a, b) => a - b))
    expect(figures[0].length).toBeGreaterThan(2)
    expect(figures[0].at(-1)).toBeCloseTo(1)
  })

  test('a stop that reaches each party at another moment ends it for all at once', async () => {
    const stops = upTo(4).map(() => new AbortController())
    const reports = [0, 0, 0, 0]
    stops[1].abort()
    const outcomes = await solve(given, (party) => ({
      stop: stops[party].signal,
      onProgress: () => ++reports[party] === 2 + party && stops[party].abort(),
    }))
    expect(reports).toEqual([2, 2, 2, 0])
    expect(outcomes[0].proven).toBe(false)
    const dived = await solve(given, () => ({ stop: AbortSignal.abort() }))
    const [later, earlier] = [outcomes, dived].map((each) => costOf(given, agreedValues(given, each)!))
    expect(later).toBeLessThanOrEqual(earlier)
  })
})

describe('two variables with many values', () => {
  const price = (party, { first, cell }) => (first === 0 ? (cell * 7 + party) % 1009 : 0)
  const given = together(4, 3, [520, 520], price, 5000)

  test('travel in paced pieces, and the first of the cheapest wins', async () => {
    const order = []
    const channels = tampering(
      4,
      (message, { from, to }) =>
        void (from + to === 3 && from * to === 0 && order.push([from, message.length])),
    )
    expect(agreedValues(given, await solve(given, undefined, channels))).toEqual([0, 0])
    // Three pieces, with leave to send each after the first; the result.
    expect(order.map(([from]) => from)).toEqual([3, 0, 3, 0, 3, 0])
    expect(Math.max(...order.map(([, length]) => length))).toBeLessThan(2 ** 19)
  })

  test('can be stopped, with the best of those compared', async () => {
    const [stopped] = await solve(given, () => ({ stop: AbortSignal.abort() }))
    expect(stopped).toMatchObject({ proven: false, values: [expect.any(Number), expect.any(Number)] })
    expect(stopped.comparisons).toBeLessThan((520 * 520) / 3)
  })
})

test('the event loop turns during a run in which no message is ever late', async () => {
  let [clock, turns] = [performance.now(), 0]
  const now = vi.spyOn(performance, 'now').mockImplementation(() => (clock += 10))
  const turn = () => (turns++, (timer = setImmediate(turn)))
  let timer = setImmediate(turn)
  await solve(together(3, 3, [9, 9, 9], atRandom(5)))
  clearImmediate(timer)
  now.mockRestore()
  expect(turns).toBeGreaterThan(10)
})

test('a stop flag that is neither yes nor no names its sender', async () => {
  forced.search = true
  const channels = tampering(3, (message) => (message.length === 1 ? Uint8Array.of(2) : message))
  await expect(
    solve(
      together(3, 3, [2, 2, 2], () => 0),
      undefined,
      channels,
    ),
  ).rejects.toThrow('Party 1 sent something other than yes or no')
})

test("costs on a variable that is not one's own are refused, not ignored", async () => {
  const given = together(3, 3, [2], () => 1)
  given.problem.variables[0].audience = [0, 1]
  await expect(solve(given)).rejects.toThrow('Party 3 has costs on variables that are not its own')
})

test.each([
  [[2001, 2000], 10, '4,002,000 cells in all pair tables, and the limit is 4,000,000'],
  [[40_000], 10, '40,000 values of one variable, and the limit is 32,768'],
  [new Array(257).fill(1), 10, '257 variables, and the limit is 256'],
  [[2], 2 ** 30, '1,073,741,824 as the highest total cost, and the limit is 1,073,741,822'],
])('a problem past a limit is refused by name (%#)', (sizes, bound, message) => {
  const variables = sizes.map((size) => ({ size, audience: [0, 1] }))
  expect(() => layOut({ parties: 2, variables, rules: [], bound, holders: [0, 1] })).toThrow(message)
})
