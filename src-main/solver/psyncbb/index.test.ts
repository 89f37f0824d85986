import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { InputError } from '../../../shared/errors.ts'
import { NEVER } from '../../../shared/answers/problem.ts'
import { memoryChannels, playAll } from '../memory.ts'
import { cases } from '../testing/arbitraries.ts'
import { reorderingChannels } from '../testing/channels.ts'
import { costOf } from '../testing/exhaustive.ts'
import { agreedValues, expectOptimal } from '../testing/outcomes.ts'
import { HIGHEST_C, pex, psyncbb, psyncbbFrom, syncbb } from './index.ts'
import { slotEach, solve, times } from './testing/runs.ts'

describe.each(Object.entries({ psyncbb, pex, syncbb }))('%s', (_, solver) => {
  test.each([1, 2, 3, 4, 5, 6])('finds the optimum with %i agents, and leaves nothing unread', (n) =>
    fc.assert(
      fc.asyncProperty(
        cases({ minParties: n, maxParties: n, maxVariables: 6, maxSize: 3, disjoint: true }),
        async (given) => {
          const channels = memoryChannels(n)
          expectOptimal(given, await solve(solver, given, channels))
          expect(channels.filter(({ unreadFrom }) => unreadFrom !== undefined)).toEqual([])
        },
      ),
      { numRuns: times(30) },
    ),
  )

  test('finds the optimum in whatever order different senders are heard', () =>
    fc.assert(
      fc.asyncProperty(
        cases({ minParties: 4, maxParties: 7, minVariables: 3, maxVariables: 6, maxSize: 3, disjoint: true }),
        fc.noBias(fc.infiniteStream(fc.nat())),
        async (given, draws) => {
          const channels = reorderingChannels(given.problem.parties, (below) => draws.next().value % below)
          expectOptimal(given, await solve(solver, given, channels))
        },
      ),
      { numRuns: times(25) },
    ))

  test('finds a solution that costs exactly C', async () => {
    const given = slotEach(6, 1)
    given.problem.bound = costOf(given, [0, 0, 0, 0, 0, 0])
    expectOptimal(given, await solve(solver, given))
  })

  test('is not misled by a branch that costs more than C and is ruled out only later', async () => {
    const given = slotEach(6, 2)
    given.costs[2].unary[2] = Uint32Array.of(1_000_000, 0)
    given.costs[5].pairs.find(({ first }) => first === 2).costs.fill(NEVER, 0, 2)
    expectOptimal(given, await solve(solver, given))
  })

  test.each([0, 4, 11])(
    'ends a huge search with the best so far when party %i stops first',
    async (first) => {
      const given = slotEach(12, 12)
      const stops = given.costs.map(() => new AbortController())
      const channels = memoryChannels(12)
      const running = playAll(channels, (channel) =>
        solver(channel, given.problem, given.costs[channel.self], { stop: stops[channel.self].signal }),
      )
      // Timers fire only if the search lets the event loop turn.
      await expect.poll(() => channels[11].traffic.messages).toBeGreaterThan(30)
      for (let turn = 0; turn < 12; turn++) {
        stops[(first + turn) % 12].abort()
        await new Promise(setImmediate)
      }
      const outcomes = await running
      expect(outcomes[0].proven).toBe(false)
      expect(costOf(given, agreedValues(given, outcomes))).toBeLessThan(Infinity)
    },
  )

  test('claims nothing when stopped before any solution', async () => {
    const outcomes = await solve(solver, slotEach(5, 3), undefined, () => ({ stop: AbortSignal.abort() }))
    expect(outcomes).toEqual(Array(5).fill({ proven: false, comparisons: 0 }))
  })

  test('reports rising progress at every agent', async () => {
    const reports = [[], [], [], [], []]
    await solve(solver, slotEach(5, 4), undefined, (self) => ({
      onProgress: (part) => reports[self].push(part),
    }))
    for (const parts of reports) {
      expect(parts).toEqual([...parts].sort((a, b) => a - b))
      expect(parts.some((part) => part > 0.2 && part < 0.8)).toBe(true)
      expect(parts.at(-1)).toBe(1)
    }
  })

  test('refuses a party in two audiences', async () => {
    const given = slotEach(3, 2)
    given.problem.variables[2].audience = [1, 2]
    await expect(solve(solver, given)).rejects.toThrow(InputError)
    await expect(solve(solver, given)).rejects.toThrow('participant 2 attends two meetings')
  })
})

test.each([4, 6])('an organiser without a meeting can follow the progress of %i agents', async (n) => {
  const given = slotEach(n - 1, 3)
  given.problem.parties++
  for (const { audience } of given.problem.variables) audience[0]++
  given.costs.unshift({ unary: [], pairs: [] })
  const parts = []
  await solve(psyncbb, given, undefined, (self) =>
    self === 0 ? { onProgress: (part) => parts.push(part) } : {},
  )
  expect(parts).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9].map((ninths) => ninths / 9))
})

test('pruning starts at k0, and cuts the search short', async () => {
  const given = slotEach(7, 2)
  const leaves = []
  for (const [k0, pruners] of [
    [4, [4, 5, 6]],
    [6, [6]],
    [7, []],
  ] as const) {
    const channels = memoryChannels(7)
    const outcomes = await solve(psyncbbFrom(k0), given, channels)
    expectOptimal(given, outcomes)
    expect(outcomes.flatMap(({ comparisons }, at) => (comparisons > 0 ? [at + 1] : []))).toEqual(pruners)
    leaves.push(channels[6].traffic.messages)
  }
  expect(leaves[0]).toBeLessThan(leaves[2])
  expect(() => psyncbbFrom(3)).toThrow('cannot start before agent 4')
})

test('a C past the limit is refused only where someone would prune', async () => {
  const given = slotEach(5, 1)
  given.problem.bound = HIGHEST_C + 1
  await expect(solve(psyncbb, given)).rejects.toThrow('limit of 100000')
  expectOptimal(given, await solve(pex, given))
})
