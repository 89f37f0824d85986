import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { InputError } from '../../../shared/errors.ts'
import { chooseHolders } from '../../../shared/holders.ts'
import { NEVER } from '../../../shared/problem.ts'
import { memoryChannels } from '../memory.ts'
import { cases } from '../testing/arbitraries.ts'
import { reorderingChannels } from '../testing/channels.ts'
import { costOf, exhaustive } from '../testing/exhaustive.ts'
import { agreedValues, expectOptimal } from '../testing/outcomes.ts'
import { checkSealed } from './index.ts'
import { atRandom, together, upTo } from './testing/problems.ts'
import { solve } from './testing/run.ts'

// Base transfers take most of the time of a small run, so a quick run of this file does without them.
// The suite of the back ends and the privacy tests use the real ones.
vi.mock('../mpc/two/base-transfers.ts', (real) =>
  process.env.TACIT_FULL ? real() : import('../mpc/testing/ideal-transfers.ts'),
)
const RUNS = process.env.TACIT_FULL ? 100 : 25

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

test.each([1, 2, 3, 6])('matches exhaustive search for participants in %i organizations', (organizations) =>
  fc.assert(
    fc.asyncProperty(
      cases({ minParties: Math.max(2, organizations) }),
      fc.nat(),
      async ({ problem, costs }, seed) => {
        const roster = upTo(problem.parties).map((party) => ({
          organization: `${(party + seed) % organizations}`,
        }))
        const holders = organizations === 6 ? problem.holders : chooseHolders(roster)
        const given = { problem: { ...problem, holders }, costs }
        const channels = reorderingChannels(
          problem.parties,
          (below) => (seed = (seed * 48_271 + 1) % 2_147_483_647) % below,
        )
        expectOptimal(given, await solve(given, undefined, channels))
        expect(channels.filter(({ unreadFrom }) => unreadFrom !== undefined)).toEqual([])
      },
    ),
    { numRuns: RUNS },
  ),
)

describe.each([2, 3])('with %i holders', (holders) => {
  const parties = holders + 1

  test.each([[[5, 4, 5, 4, 5]], [[3, 20, 18]], [[1, 1, 1]], [new Array(34).fill(1).fill(2, 29)]])(
    'solves variables of sizes %j',
    async (sizes) => {
      const given = together(parties, holders, sizes, atRandom(1), 30_000)
      expectOptimal(given, await solve(given))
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
    const bound = Math.floor((2 ** 31 - 1) / (6 * parties)) - 1
    const onlyOne = (party, { first, second, cell }) =>
      cell !== 1 && first === undefined ? NEVER : party === 0 && second === 0 ? bound : 0
    for (const price of [onlyOne, () => NEVER]) {
      const given = together(parties, holders, [2, 2, 2], price, bound)
      expectOptimal(given, await solve(given))
    }
    await expect(solve(together(parties, holders, [2, 2, 2], onlyOne, bound + 1))).rejects.toThrow(InputError)
  })

  test('a stop before the search gives the allowed schedule of the dive', async () => {
    const given = together(parties, holders, [5, 5, 5, 5, 5], atRandom(3))
    const outcomes = await solve(given, () => ({ stop: AbortSignal.abort() }))
    expect(outcomes[0].proven).toBe(false)
    expect(costOf(given, agreedValues(given, outcomes)!)).toBeGreaterThan(exhaustive(given)!.cost)
  })

  test('a stop before anything is found gives no values, unproven', async () => {
    const outcomes = await solve(
      together(parties, holders, [2, 2], () => NEVER),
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

  test('a result is checked against the other holders, and against own hard constraints', async () => {
    const given = together(parties, holders, [2], (_, { cell }) => (cell === 0 ? 0 : NEVER))
    const flipping = (word) =>
      tampering(parties, (message, { from, to }) =>
        from === 1 && to === holders && message.length === 12
          ? message.map((byte, i) => byte ^ Number(i === 4 * word))
          : message,
      )
    await expect(solve(given, undefined, flipping(0))).rejects.toThrow(
      'Party 2 disagrees on how the search ended',
    )
    await expect(solve(given, undefined, flipping(2))).rejects.toThrow('breaks a hard constraint')
  })
})

describe('in a long search', () => {
  const given = together(4, 3, new Array(7).fill(7), atRandom(2))

  test('only holders report progress, which rises to 1', async () => {
    const figures = upTo(4).map(() => [])
    await solve(given, (party) => ({ onProgress: (figure) => figures[party].push(figure) }))
    expect(figures).toEqual([figures[0], figures[0], figures[0], []])
    expect(figures[0]).toEqual([...figures[0]].sort((a, b) => a - b))
    expect(figures[0].length).toBeGreaterThan(3)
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

test('large tables travel in paced pieces, and a stop cuts their tightening short', async () => {
  const given = together(
    4,
    3,
    [520, 520],
    (party, { first, cell }) => (first === 0 ? (cell * 7 + party) % 1009 : 0),
    5000,
  )
  const order = []
  const channels = tampering(
    4,
    (message, { from, to }) =>
      void (from + to === 3 && from * to === 0 && order.push([from, message.length])),
  )
  const whole = await solve(given, undefined, channels)
  expect(costOf(given, agreedValues(given, whole)!)).toBe(6)
  // A seed; three pieces, with leave to send each after the first; the result.
  expect(order.map(([from]) => from)).toEqual([0, 3, 0, 3, 0, 3, 0])
  expect(Math.max(...order.map(([, length]) => length))).toBeLessThan(2 ** 19)
  const [stopped] = await solve(given, () => ({ stop: AbortSignal.abort() }))
  expect(stopped).toMatchObject({ proven: false, values: [expect.any(Number), expect.any(Number)] })
  expect(stopped.comparisons).toBeLessThan(whole[0].comparisons / 2)
})

test.each([
  ['is the answer where nothing can beat it', 0, true],
  ['is not where its first choice was a trap', 1, false],
])('with large tables, a first dive %s', async (_, trap, settled) => {
  const given = together(2, 2, [140, 120], (party, { first, second, cell }) => {
    if (first === 0) return cell >= 3 * 120 && cell < 4 * 120 ? trap : 0
    return (second === 0 ? cell % 50 === 3 : cell === 119) ? 1 : 4
  })
  const outcomes = await solve(given)
  expect(agreedValues(given, outcomes)).toEqual([settled ? 3 : 53, 119])
  expect([outcomes[0].proven, outcomes[0].comparisons < 140 * 120]).toEqual([true, settled])
})

test('the event loop turns during a run in which no message is ever late', async () => {
  let [clock, turns] = [performance.now(), 0]
  const now = vi.spyOn(performance, 'now').mockImplementation(() => (clock += 10))
  const turn = () => (turns++, (timer = setImmediate(turn)))
  let timer = setImmediate(turn)
  await solve(together(3, 3, [3, 3, 3], atRandom(5)))
  clearImmediate(timer)
  now.mockRestore()
  expect(turns).toBeGreaterThan(10)
})

test('a stop flag that is neither yes nor no names its sender', async () => {
  const channels = tampering(3, (message) => (message.length === 1 ? Uint8Array.of(2) : message))
  await expect(
    solve(
      together(3, 3, [2, 2], () => 0),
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
  expect(() => checkSealed({ parties: 2, variables, rules: [], bound, holders: [0, 1] })).toThrow(message)
})
