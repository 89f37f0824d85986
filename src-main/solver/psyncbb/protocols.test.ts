import { afterEach, describe, expect, test, vi } from 'vitest'
import { psyncbb } from './index.ts'
import { modS, randomBelow, randomShare, S } from './numbers.ts'
import { protocol2AsA1, protocol2AsAi } from './protocol2.ts'
import { protocol3AsA1, protocol3AsAi, protocol3AsAk } from './protocol3.ts'
import { protocol4AsA1, protocol4AsAk, protocol4AsT } from './protocol4.ts'
import { protocol5AsA, protocol5AsB, protocol5AsT } from './protocol5.ts'
import { integerOf, recordingChannels } from './testing/record.ts'
import { slotEach, solve } from './testing/runs.ts'
import { Wire } from './wire.ts'

vi.mock('./numbers.ts', async (original) => {
  const real = await original<typeof import('./numbers.ts')>()
  return { ...real, randomBelow: vi.fn(real.randomBelow) }
})
afterEach(() => void vi.mocked(randomBelow).mockReset())

/** A[k] is agent A_k's wire. */
function agents(n: number) {
  const { channels, log } = recordingChannels(n)
  const count = (kind: string) => log.filter((entry) => entry.kind === kind).length
  const bits = () => log.reduce((sum, { body }) => sum + 8 * body.length, 0)
  const rounds = () => Math.max(...channels.map(({ traffic }) => traffic.rounds))
  return { A: [undefined, ...channels.map((channel) => new Wire(channel))], log, count, bits, rounds }
}
const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, at) => from + at)
const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0)

test.each(range(2, 9))('Protocol 2 sums, and sends what Table 1 says, for n = %i', async (n) => {
  const { A, log, count, bits, rounds } = agents(n)
  const [x] = await Promise.all([protocol2AsA1(A[1]), ...range(2, n).map((i) => protocol2AsAi(A[i], 7 * i))])
  expect(x).toBe(BigInt(7 * sum(range(2, n))))
  expect([count('SHARE'), count('SUM_OF_SHARES')]).toEqual([(n - 1) * (n - 2), n - 1])
  expect([log.length, bits(), rounds()]).toEqual([(n - 1) ** 2, 64 * (n - 1) ** 2, Math.min(2, n - 1)])
})

test.each(range(4, 9))('Protocol 3 shares the sum, and sends what Table 2 says, for k = %i', async (k) => {
  const { A, log, count, bits } = agents(k)
  const others = range(2, k - 1).map((i) => protocol3AsAi(A[i], k, 7 * i))
  const [s2, sk] = await Promise.all([protocol3AsA1(A[1], k), protocol3AsAk(A[k]), ...others])
  expect(modS(s2 + sk)).toBe(BigInt(7 * sum(range(2, k - 1))))
  const sumsTo = (agent: number) =>
    log.filter(({ kind, to }) => kind === 'SUM_OF_SHARES' && to === agent).length
  expect([count('SHARE'), sumsTo(k), sumsTo(1)]).toEqual([(k - 2) * (k - 3), k - 3, 1])
  expect([log.length - count('INVOKE_PROTOCOL_3'), bits()]).toEqual([
    k * k - 4 * k + 4,
    64 * (k * k - 4 * k + 4),
  ])
})

describe('Protocol 4', () => {
  async function compare(C: number, x: number, B: number, s2: bigint, r?: bigint) {
    const run = agents(4)
    const xk = x >> 1
    if (r !== undefined) vi.mocked(randomBelow).mockReturnValueOnce(r)
    const [reached] = await Promise.all([
      protocol4AsAk(run.A[4], C, modS(BigInt(x - xk) - s2), xk),
      protocol4AsA1(run.A[1], 4, C, s2, B),
      protocol4AsT(run.A[2], 4, C),
    ])
    const paperCase = integerOf(run.log.find(({ kind }) => kind === 'ANSWER')) === 1n ? 2 : 1
    return { reached, paperCase, ...run }
  }

  test.each([0, 1, 3, 280])(
    'is right at the ends of x, B, r and the shares, in both cases, for C = %i',
    async (C) => {
      const ends = (top: number) => (top < 5 ? range(0, top) : [0, 1, top - 1, top])
      for (const x of ends(C))
        for (const B of ends(C + 1))
          for (const s2 of [0n, BigInt(x), BigInt(x + 1), S - 1n])
            for (const r of [0n, S - BigInt(C + 1), undefined]) {
              const { reached, paperCase } = await compare(C, x, B, s2, r)
              expect({ x, B, s2, r, reached, paperCase }).toEqual({
                x,
                B,
                s2,
                r,
                reached: x >= B,
                paperCase: s2 > x ? 2 : 1,
              })
            }
    },
  )

  test('sends the 11 messages of Table 3, with the sizes that docs/psyncbb.md gives', async () => {
    const C = 280
    const { log, bits, rounds } = await compare(C, 100, 200, randomShare())
    expect([log.length, rounds(), bits()]).toEqual([11, 6, 6 * 128 + (3 * C + 3) * 256 + 72 + 2 * 8])
  })
})

describe.each([
  ['A', { A: 4, B: 1 }],
  ['B', { A: 1, B: 4 }],
])('Protocol 5 with A_k as %s', (_, roles) => {
  test.each([0, 1, 561])('holds just where 0 <= b - a <= K, for K = %i, and tells A_k alone', async (K) => {
    const inequality = { ...roles, k: 4, K }
    for (const a of [-281n, -1n, 0n, 1n, S - 1n, S, 2n * S, 3n * S])
      for (const difference of [-S, BigInt(-K - 1), -1n, 0n, BigInt(K), BigInt(K + 1)]) {
        const { A } = agents(4)
        const [atA, atB] = await Promise.all([
          protocol5AsA(A[roles.A], inequality, a),
          protocol5AsB(A[roles.B], inequality, a + difference),
          protocol5AsT(A[2], inequality),
        ])
        expect(roles.A === 4 ? [atA, atB] : [atB, atA]).toEqual([
          difference >= 0 && difference <= K,
          undefined,
        ])
      }
  })
})

test('Protocol 5 does not show T g^a itself, from which a guess of a would give g', async () => {
  const { A, log } = agents(4)
  const inequality = { A: 4, B: 1, k: 4, K: 1 }
  await Promise.all([
    protocol5AsA(A[4], inequality, 0n),
    protocol5AsB(A[1], inequality, 0n),
    protocol5AsT(A[2], inequality),
  ])
  expect(integerOf(log.find(({ kind, from }) => kind === 'POWER' && from === 4))).not.toBe(1n)
})

test('a whole run sends the messages of Algorithm 1 and of the three tables, and few others', async () => {
  const n = 7
  const { channels, log } = recordingChannels(n)
  const outcomes = await solve(psyncbb, slotEach(n, 2), channels)
  const cpasTo = (k: number) => log.filter(({ kind, to }) => kind === 'CPA' && to === k).length
  const algorithm1 = 2 * sum(range(2, n).map(cpasTo)) + 2 * cpasTo(n) + (n - 1)
  const table1 = cpasTo(n) * (n - 1) ** 2
  const table2 = sum(range(4, n - 1).map((k) => cpasTo(k) * (k - 2) ** 2))
  const table3 = 11 * sum(outcomes.map(({ comparisons }) => comparisons))
  const invocations = 2 * sum(range(4, n - 1).map(cpasTo))
  const tablesAndResults = (n * (n - 1)) / 2 + (n - 1)
  expect(Math.min(table1, table2, table3)).toBeGreaterThan(0)
  expect(log.length).toBe(algorithm1 + table1 + table2 + table3 + invocations + tablesAndResults)
})
