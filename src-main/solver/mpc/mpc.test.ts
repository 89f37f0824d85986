import { beforeAll, describe, expect, test } from 'vitest'
import { memoryChannels } from '../memory.ts'
import { argmin } from './argmin.ts'
import { lessThan } from './compare.ts'
import { joinAdditive } from './additive/additive.ts'
import { joinReplicated } from './replicated/replicated.ts'
import { add, subtract, toFlags } from './secret.ts'
import { backend, BACKENDS, seeded, total } from './testing/backends.ts'
import { labels, numbers, sliced, valuesOf } from './vector.ts'
import { bitsFor, lowBits, range } from './words.ts'

const LENGTHS = [1, 2, 31, 32, 33, 100]
const WIDTHS = [2, 3, 8, 17, 18, 31, 32]
const random = seeded(1)

/** Half random, half at the ends of the range. */
function values(length, bits) {
  const ends = [0, 1, lowBits(bits), lowBits(bits) - 1]
  return random.words(length).map((word, i) => (i % 2 ? ends[word & 3] : word) & lowBits(bits))
}

test.each([
  [[0], joinAdditive],
  [[...range(9)], joinAdditive],
  [[0, 1], joinReplicated],
  [[1, 2], joinAdditive],
  [[0, 1, 1], joinReplicated],
])('party 0 refuses the holders %j', (holders, join) =>
  expect(join(memoryChannels(9)[0], holders)).rejects.toThrow(RangeError),
)

describe.each(BACKENDS)('%i holders, %s', (holders, scheme) => {
  /** Work grows with the square of additive holders, so only two get all sizes. */
  const isCostly = scheme.startsWith('additive') && holders > 2 && !process.env.TACIT_FULL
  const sizes = (small, large) => (isCostly ? small : [...small, ...large])
  let run
  beforeAll(async () => void ({ run } = await backend(holders, scheme)))

  /** Every holder must see these values when it opens what `compute` returns. */
  async function check(compute, ...expected) {
    const seen = await run(async (mpc, share) => {
      const opened = []
      for (const result of [await compute(mpc, share)].flat()) opened.push((await mpc.open(result)).join())
      return opened
    })
    expect(seen).toEqual(seen.map(() => expected.map((words) => words.join())))
  }

  test.each(WIDTHS)('adds and subtracts modulo 2^%i', async (bits) => {
    const [x, y] = [values(33, bits), values(33, bits)]
    await check(
      async (mpc, share) => {
        const [a, b] = [await share(numbers(x, bits)), mpc.constant(numbers(y, bits))]
        return [add(a, b), subtract(a, b)]
      },
      x.map((a, i) => (a + y[i]) & lowBits(bits)),
      x.map((a, i) => (a - y[i]) & lowBits(bits)),
    )
  })

  test.each(sizes([1, 3], [2100]))('ands %i words with several others', async (length) => {
    const [x, y, z] = [0, 1, 2].map(() => values(length, 32))
    await check(
      async (mpc, share) => mpc.and(await share(sliced(x)), [await share(sliced(y)), await share(sliced(z))]),
      x.map((word, i) => word & y[i]),
      x.map((word, i) => word & z[i]),
    )
  })

  test.each(sizes(LENGTHS, [66_000]))('selects among %i rows', async (length) => {
    const flags = values(length, 1)
    const widths = length > 100 ? [9, 9] : [32, 32, 1, 5, 17, 20]
    const columns = widths.map((bits, i) => (i % 2 ? labels : numbers)(values(length, bits), bits))
    await check(
      async (mpc, share) => {
        const shared = []
        for (const column of columns) shared.push(await share(column))
        return mpc.select(await share(labels(flags, 1)), shared)
      },
      ...columns.map(({ words }) => words.map((word, i) => word * flags[i])),
    )
  })

  test.each(
    sizes(
      [
        { sizes: [1], width: 1, queries: 1, bits: 2 },
        { sizes: [2, 7, 9], width: 5, queries: 3, bits: 32 },
        { sizes: [17, 1, 4], width: 2, queries: 11, bits: 1 },
      ],
      [
        { sizes: [2, 7, 8, 9], width: 5, queries: 33, bits: 32 },
        { sizes: [40, 1, 33], width: 40, queries: 70, bits: 19 },
        { sizes: [64, 75, 2], width: 3, queries: 90, bits: 13 },
        { sizes: [1500, 1025], width: 2, queries: 60, bits: 32 },
        { sizes: [700], width: 601, queries: 2, bits: 11 },
        { sizes: [3, 2], width: 1, queries: 1100, bits: 7 },
      ],
    ),
  )('looks up rows: %j', async ({ sizes, width, queries, bits }) => {
    const tables = sizes.map((size) => values(size * width, bits))
    const indices = sizes.map((size) =>
      random.words(queries).map((word, i) => [size - 1, 0][i] ?? (word >>> 0) % size),
    )
    await check(
      async (mpc, share) => {
        const lookups = []
        for (const [i, size] of sizes.entries())
          lookups.push({
            table: await share(numbers(tables[i], bits)),
            index: await share(labels(indices[i], bitsFor(size - 1))),
          })
        return mpc.lookup(lookups, width)
      },
      range(queries * width).map((at) => {
        const cell = (table, i) => table[indices[i][Math.floor(at / width)] * width + (at % width)]
        return tables.reduce((sum, table, i) => sum + cell(table, i), 0) & lowBits(bits)
      }),
    )
  })

  test.each(sizes([1, 2, 3, 33], [31, 32, 100, 6001]))(
    'shuffles %i rows, keeping each whole',
    async (length) => {
      const columns = [
        labels(range(length), 13),
        ...[32, 1, 9, 20].map((bits) => numbers(values(length, bits), bits)),
      ]
      const [[order, ...opened]] = await run(async (mpc, share) => {
        const [shared, seen] = [[], []]
        for (const column of columns) shared.push(await share(column))
        for (const column of await mpc.shuffle(shared)) seen.push(await mpc.open(column))
        return seen
      })
      expect(order.slice().sort().join()).toBe(range(length).join())
      expect(opened.join()).toBe(
        columns
          .slice(1)
          .map(({ words }) => order.map((row) => words[row]))
          .join(),
      )
      if (length > 30) expect(order.join()).not.toBe(range(length).join())
    },
  )

  test('gives summands that add up to the secret', async () => {
    for (const kind of [numbers, labels]) {
      const x = kind(values(33, 9), 9)
      expect(valuesOf(total(await run(async (mpc, share) => mpc.summand(await share(x)))))).toEqual(x.words)
    }
  })

  async function checkLessThan(x, y, bits) {
    await check(
      async (mpc, share) =>
        toFlags(await lessThan(mpc, await share(numbers(x, bits)), await share(numbers(y, bits))), x.length),
      x.map((a, i) => Number(a < y[i])),
    )
  }

  test.each(sizes([2, 3, 17], [4, 5, 6, 8, 10, 18, 31, 32]))('compares numbers of %i bits', async (bits) => {
    for (const length of sizes([33], LENGTHS))
      await checkLessThan(values(length, bits - 1), values(length, bits - 1), bits)
    const top = lowBits(bits - 1)
    await checkLessThan(
      Int32Array.of(0, 0, top, top, top - 1, top),
      Int32Array.of(0, top, 0, top, top, top - 1),
      bits,
    )
  })

  test.each(sizes([3], [5]))('compares every two numbers of %i bits', (bits) =>
    checkLessThan(
      range(4 ** bits).map((i) => i >> bits),
      range(4 ** bits).map((i) => i & lowBits(bits)),
      bits + 1,
    ),
  )

  test.each([
    ...sizes([1, 7], [2, 31, 32, 33, 100, 720]).map((size) => ({ contests: 1, size, bits: 8 })),
    ...sizes(
      [{ contests: 3, size: 3, bits: 2 }],
      [
        { contests: 33, size: 5, bits: 2 },
        { contests: 7, size: 13, bits: 32 },
        { contests: 700, size: 7, bits: 4 },
      ],
    ),
  ])('finds the earliest least: %j', async ({ contests, size, bits }) => {
    const length = contests * size
    const rising = range(length).map((i) => Math.min(i % size, lowBits(bits - 1)))
    for (const x of [values(length, bits - 1), rising, rising.slice().reverse(), new Int32Array(length)]) {
      const rows = Array.from(range(contests), (contest) => x.subarray(contest * size, (contest + 1) * size))
      await check(
        async (mpc, share) =>
          argmin(mpc, [await share(numbers(x, bits)), mpc.constant(labels(range(length), 13))], size),
        rows.map((row) => Math.min(...row)),
        rows.map((row, contest) => contest * size + row.indexOf(Math.min(...row))),
      )
    }
  })
})
