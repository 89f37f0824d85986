/** Records all that each agent receives, and holds it to what the paper allows. */
import { invert, pow } from '@noble/curves/abstract/modular.js'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { NEVER } from '../../../shared/answers/problem.ts'
import { costOf } from '../testing/exhaustive.ts'
import { expectOptimal } from '../testing/outcomes.ts'
import { h } from './hashing.ts'
import { pex, psyncbb, syncbb } from './index.ts'
import { modS, p, q, S } from './numbers.ts'
import { integerOf, recordingChannels, type Recorded } from './testing/record.ts'
import { slotEach, solve } from './testing/runs.ts'

// To show that the checks can fail, each source of secrecy can be taken out.
const without = vi.hoisted(() => new Set())
vi.mock('./numbers.ts', async (original) => {
  const real = await original<typeof import('./numbers.ts')>()
  const draw = (limit: bigint) => (limit < real.S ? 'r' : limit === real.q ? 's' : 'g')
  return {
    ...real,
    randomShare: () => (without.has('shares') ? 0n : real.randomShare()),
    randomBelow: (limit) => (without.has(draw(limit)) ? 5n : real.randomBelow(limit)),
    randomOrder: (length) =>
      without.has('order') ? new Uint32Array(length).map((_, at) => at) : real.randomOrder(length),
  }
})
afterEach(() => without.clear())

const N = 6
const T = 2
const RANDOM = ['SHARE', 'SUM_OF_SHARES', 'MASKED_SHARE', 'GENERATOR', 'POWER', 'HASHES']

async function record(solver, given) {
  const { channels, log } = recordingChannels(given.problem.parties)
  const outcomes = await solve(solver, given, channels)
  expectOptimal(given, outcomes)
  return { log, outcomes }
}

/** What an agent hears from each other: all of every message, but only the length of the random ones. */
const plainView = (log: Recorded[], agent: number) =>
  log
    .filter(({ to }) => to === agent)
    .sort((a, b) => a.from - b.from)
    .map(({ from, kind, k, body }) =>
      [from, kind, k, RANDOM.includes(kind) ? body.length : body.toString('hex')].join(),
    )

/** The first `count` messages after `at` that pass the test. */
const following = (log: Recorded[], at: number, count: number, passes: (entry: Recorded) => boolean) => {
  const found = []
  while (found.length < count) if (passes(log[++at])) found.push(log[at])
  return found
}
const positionsOf = (log: Recorded[], passes: (entry: Recorded) => boolean) =>
  log.flatMap((entry, at) => (passes(entry) ? [at] : []))
const added = (entries: Recorded[]) => modS(entries.reduce((sum, entry) => sum + integerOf(entry), 0n))
const wordsOf = ({ body }: Recorded) =>
  Array.from({ length: body.length / 4 }, (_, at) => body.readUInt32BE(4 * at))

test('every message goes between agents whom the paper names for it', async () => {
  const allowed: Record<Recorded['kind'], (entry: Recorded) => boolean> = {
    TABLE: ({ from, to, body }) => from < to && body.length === 0,
    CPA: ({ from, to, body }) => to === from + 1 && body.length === 4 * from,
    BACKTRACK: (entry) => entry.to === entry.from - 1 && wordsOf(entry).join() === '1',
    CHECK_SOLUTION: ({ from, to, body }) => from === N && to === 1 && body.length === 0,
    SOLUTION_ANS: (entry) => entry.from === 1 && entry.to === N && integerOf(entry) <= 1,
    TERMINATE: (entry) => integerOf(entry) === 1n,
    RESULT: (entry) =>
      entry.from === N && Number(integerOf(entry)) === outcomes[entry.to - 1].values[entry.to - 1] + 1,
    INVOKE_PROTOCOL_3: ({ from, body }) => from >= 4 && body.length === 0,
    SHARE: ({ from, to, k }) => Math.min(from, to) > 1 && (k === N || Math.max(from, to) < k),
    SUM_OF_SHARES: ({ from, to, k }) => to === (k === N || from === 2 ? 1 : k),
    MASKED_SHARE: ({ from, to, k }) => from === k && to === 1,
    GENERATOR: ({ from, to, k }) => from === k && to === 1,
    POWER: ({ to }) => to === T,
    HASHES: ({ to }) => to === T,
    ANSWER: (entry) => entry.from === T && entry.to === entry.k && integerOf(entry) <= 1,
  }
  const { log, outcomes } = await record(psyncbb, slotEach(N, 3))
  expect(log.filter((entry) => !allowed[entry.kind](entry))).toEqual([])
  expect(new Set(log.map(({ kind }) => kind))).toEqual(new Set(Object.keys(allowed)))
})

test.each([
  ['psyncbb', psyncbb, true],
  ['pex', pex, true],
  ['syncbb', syncbb, false],
])('no agent but A_1 can tell when every bound is 17 higher: %s', async (_, solver, hidden) => {
  const [low, high] = [slotEach(N, 3), slotEach(N, 3)]
  high.costs[0].unary[0] = Uint32Array.of(17, 17, 17)
  low.problem.bound = high.problem.bound += 17
  const [a, b] = [await record(solver, low), await record(solver, high)]
  for (let agent = 2; agent <= N; agent++)
    expect(plainView(a.log, agent).join() === plainView(b.log, agent).join()).toBe(hidden)
})

test('A_1 cannot tell when everyone else ends with another value', async () => {
  const [plain, turned] = [slotEach(N, 2), slotEach(N, 2)]
  for (const { problem, costs } of [plain, turned]) {
    // Even costs and one odd one leave no ties, so the order of trying does not depend on a value's name.
    problem.bound = 2 * problem.bound + N
    costs.forEach((own, at) => {
      own.unary[at] = Uint32Array.of(0, 1)
      for (const pair of own.pairs) pair.costs = pair.costs.map((cost) => 2 * cost)
    })
  }
  for (const own of turned.costs.slice(1)) {
    own.unary.at(-1).reverse()
    for (const pair of own.pairs)
      pair.costs = pair.costs.map((_, at, old) => old[at ^ (pair.first === 0 ? 1 : 3)])
  }
  const [a, b] = [await record(psyncbb, plain), await record(psyncbb, turned)]
  for (let at = 1; at < N; at++) expect(b.outcomes[at].values[at]).toBe(1 - a.outcomes[at].values[at])
  expect(plainView(b.log, 1)).toEqual(plainView(a.log, 1))
  expect(plainView(b.log, 3)).not.toEqual(plainView(a.log, 3))
  expect(totalsAtA1(b.log, N)).toEqual(totalsAtA1(a.log, N))
})

function totalsAtA1(log: Recorded[], n: number) {
  return positionsOf(log, ({ kind }) => kind === 'CHECK_SOLUTION').map((at) =>
    Number(added(following(log, at, n - 1, ({ kind, to }) => kind === 'SUM_OF_SHARES' && to === 1))),
  )
}

describe('what should be random', () => {
  /** Lists of numbers that an agent can form from its view, each of which should be uniform in 64 bits. */
  function secrets(log: Recorded[]) {
    const lists: Record<string, bigint[]> = {}
    const note = (name: string, value: bigint) => (lists[name] ??= []).push(modS(value))
    const s2 = new Map()
    log.forEach((entry, at) => {
      const { kind, from, to, k } = entry
      if (RANDOM.includes(kind) && kind !== 'HASHES') note(`${kind} from ${from} to ${to}`, integerOf(entry))
      if (kind === 'SUM_OF_SHARES' && to === 1) s2.set(k, integerOf(entry))
      if (kind === 'MASKED_SHARE') note('x + r', s2.get(k) + integerOf(entry))
      if (kind === 'INVOKE_PROTOCOL_3' && to === 1)
        note(
          's_k',
          added(following(log, at, k - 3, (next) => next.kind === 'SUM_OF_SHARES' && next.to === k)),
        )
      if (kind !== 'GENERATOR') return
      const powers = following(log, at, 2, (next) => next.kind === 'POWER')
      const [hashes] = following(log, at, 1, (next) => next.kind === 'HASHES')
      const [gsb, ga] = (powers[0].from === hashes.from ? powers : powers.reverse()).map(integerOf)
      const u = (gsb * invert(ga, p)) % p
      note('u', u)
      note(
        'h(W)',
        hashes.body.reduce((a, b, i) => (i % 32 < 8 ? a ^ (BigInt(b) << BigInt(8 * (i % 32))) : a), 0n),
      )
      // Unshuffled, the position of h(u) would be b - a. Random low bits spread it over all 64.
      const position = hashes.body.indexOf(h(u)) / 32
      if (position >= 0 && hashes.from === k)
        note('position of h(u)', (BigInt(position) * S + modS(ga)) / BigInt(hashes.body.length / 32))
      // T cannot find g^s, but the test can, as it has seen g.
      note('g^s', position < 0 ? u : smallestPower(u, integerOf(entry) ** 2n % p, hashes.body))
    })
    return lists
  }

  /** Walks back from u to the start of W. */
  function smallestPower(u: bigint, g: bigint, hashes: Buffer) {
    const back = invert(g, p)
    while (hashes.includes(Buffer.from(h((u * back) % p)))) u = (u * back) % p
    return u
  }

  /** By Hoeffding's inequality, a uniform list is flagged with a probability below 10^-10. */
  function suspects(log: Recorded[]) {
    return Object.entries(secrets(log)).flatMap(([name, list]) => {
      const lopsided = [0n, 1n, 31n, 32n, 62n, 63n].some((bit) => {
        const ones = list.filter((value) => (value >> bit) & 1n).length
        return Math.abs(ones - list.length / 2) > 3.6 * Math.sqrt(list.length)
      })
      return lopsided || new Set(list).size < list.length ? [name] : []
    })
  }

  function smallCosts() {
    const given = slotEach(N, 4)
    for (const { pairs } of given.costs)
      for (const pair of pairs) pair.costs = pair.costs.map((cost) => cost % 3)
    given.problem.bound = 30
    return given
  }

  test('is uniform, and never comes twice, even in two runs of one problem', async () => {
    const log = [...(await record(psyncbb, smallCosts())).log, ...(await record(psyncbb, smallCosts())).log]
    expect(secrets(log)['position of h(u)'].length).toBeGreaterThan(200)
    expect(suspects(log)).toEqual([])
  })

  test.each([
    ['shares', 's_k'],
    ['r', 'x + r'],
    ['g', 'GENERATOR from 4 to 1'],
    ['s', 'g^s'],
    ['order', 'position of h(u)'],
  ])('is caught without random %s', async (source, suspect) => {
    without.add(source)
    expect(suspects((await record(psyncbb, smallCosts())).log)).toContain(suspect)
  })

  test('shows T only squares, so that Legendre symbols tell it nothing', async () => {
    const powers = (await record(psyncbb, slotEach(5, 2))).log.filter(({ kind }) => kind === 'POWER')
    expect(new Set(powers.map((entry) => pow(integerOf(entry), q, p)))).toEqual(new Set([1n]))
  })
})

describe('what the published protocol does reveal', () => {
  test("with two people at one meeting, A_1 gets the other's cost for every slot that it tries", async () => {
    const problem = {
      parties: 2,
      variables: [{ size: 4, audience: [0, 1] }],
      rules: [],
      bound: 20,
      holders: [0, 1],
    }
    const costs = [Uint32Array.of(0, 0, 0, NEVER), Uint32Array.of(6, NEVER, 3, 1)].map((table) => ({
      unary: [table],
      pairs: [],
    }))
    expect(totalsAtA1((await record(psyncbb, { problem, costs })).log, 2)).toEqual([6, 3])
  })

  test('a table is sent only toward a wholly later audience, and only to the first of it', async () => {
    const pair = (first, second, ...cells) => ({ first, second, costs: Uint32Array.from(cells) })
    const variables = [[0, 2], [1], [3, 4]].map((audience) => ({ size: 2, audience }))
    const given = {
      problem: { parties: 5, variables, rules: [], bound: 40, holders: [0, 1] },
      costs: [
        [pair(0, 2, 1, 2, 3, NEVER)],
        [pair(1, 2, 0, 0, 0, 0)],
        [pair(0, 1, 5, 6, 7, 8)],
        [],
        [pair(0, 2, 9, 9, 0, 0)],
      ].map((pairs) => ({ unary: [], pairs })),
    }
    const { log } = await record(psyncbb, given)
    const tables = log.filter(({ kind, body }) => kind === 'TABLE' && body.length > 0)
    expect(tables.map((entry) => [entry.from, entry.to, wordsOf(entry)])).toEqual([[1, 4, [1, 2, 3, NEVER]]])
    expect(Math.min(...totalsAtA1(log, 5))).toBe(costOf(given, [1, 0, 0]))
  })
})
