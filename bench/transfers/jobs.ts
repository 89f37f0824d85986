/** What the holders do. Each job starts with its own setup, and checks its result against plain arithmetic. */
import { deepStrictEqual } from 'node:assert'
import type { Channel } from '../../src-main/solver/channel.ts'
import { argmin } from '../../src-main/solver/mpc/argmin.ts'
import { lessThan } from '../../src-main/solver/mpc/compare.ts'
import { Duplex } from '../../src-main/solver/mpc/duplex.ts'
import type { Mpc } from '../../src-main/solver/mpc/mpc.ts'
import type { FieldBits } from '../../src-main/solver/mpc/ot/softspoken.ts'
import { Prg } from '../../src-main/solver/mpc/random.ts'
import { slice, toFlags, type Secret } from '../../src-main/solver/mpc/secret.ts'
import { MOST_OTS, Ots } from '../../src-main/solver/mpc/ot/ots.ts'
import { labels, minus, numbers, type Kind, type Vector } from '../../src-main/solver/mpc/vector.ts'
import { bitsFor, pieces, range, type Words } from '../../src-main/solver/mpc/words.ts'
import type { Job } from './holders.ts'

const BITS = 17
const ROWS = 2 ** 14
const REPEATS = 16

/** The same at every holder. */
const seeded = (seed: number): Prg => new Prg(new Uint8Array(16).fill(seed))
const below = (limit: number, length: number, seed = 1): Words =>
  seeded(seed)
    .words(length)
    .map((word) => (word >>> 0) % limit)
const costs = (length: number, seed = 2): Vector<'number'> =>
  numbers(below(2 ** (BITS - 1), length, seed), BITS)

type Share = <K extends Kind>(value: Vector<K>) => Promise<Secret<K>>
type Work = (mpc: Mpc, share: Share) => Promise<void>

export const onShares =
  (join: (channel: Channel, holders: number[]) => Promise<Mpc>, work: Work): Job =>
  async (channel) => {
    const holders = [...range(channel.parties)]
    const mpc = await join(channel, holders)
    const draws = seeded(0)
    await work(mpc, (value) => {
      const masks = holders.slice(1).map(() => draws.mask(value))
      return mpc.input(masks[channel.self] ?? masks.reduce((rest, mask) => minus(rest, mask), value))
    })
  }

export const transfers =
  (k: FieldBits, count: number): Job =>
  async (channel) => {
    const duplex = new Duplex(channel, 1 - channel.self)
    const ots = await Ots.start(duplex, channel.self === 0, k)
    for (const [start, end] of pieces(count, MOST_OTS)) {
      const { choices, zero, one, chosen } = await ots.random(end - start, 1)
      if (end < count) continue
      const [theirs] = await duplex.exchange([labels(Int32Array.of(zero[0][0], one[0][0]), 32)])
      deepStrictEqual(chosen[0][0], theirs.words[choices[0] & 1])
    }
  }

/** 720 starts and "no time", each with its number and a flag. */
export const oneMeeting: Work = async (mpc, share) => {
  const values = costs(721)
  const names = [labels(range(721), 10), labels(new Int32Array(721).fill(1, 1), 1)]
  const [, start] = await argmin(mpc, [await share(values), ...names.map((name) => mpc.constant(name))], 721)
  deepStrictEqual((await mpc.open(start))[0], values.words.indexOf(Math.min(...values.words)))
}

async function repeated<Result>(operation: () => Promise<Result>): Promise<Result> {
  for (let times = 1; times < REPEATS; times++) await operation()
  return operation()
}

async function checkFirst(mpc: Mpc, result: Secret, expected: Words): Promise<void> {
  deepStrictEqual(await mpc.open(slice(result, 0, 100)), expected.slice(0, 100))
}

const lookups =
  (size: number, queries: number): Work =>
  async (mpc, share) => {
    const table = costs(size * size)
    const index = labels(below(size, queries), bitsFor(size - 1))
    const lookup = { table: await share(table), index: await share(index) }
    const rows = await repeated(() => mpc.lookup([lookup, lookup, lookup, lookup], size))
    const cell = (at: number): number => table.words[index.words[Math.floor(at / size)] * size + (at % size)]
    await checkFirst(
      mpc,
      rows,
      range(100).map((at) => (4 * cell(at)) % 2 ** BITS),
    )
  }

export const OPERATIONS: Record<string, Work> = {
  [`${REPEATS} × ${ROWS} comparisons`]: async (mpc, share) => {
    const x = costs(ROWS)
    const y = costs(ROWS, 3)
    const a = await share(x)
    const b = await share(y)
    const less = toFlags(await repeated(() => lessThan(mpc, a, b)), ROWS)
    await checkFirst(
      mpc,
      less,
      x.words.map((value, i) => Number(value < y.words[i])),
    )
  },
  [`${REPEATS} × the least of ${ROWS}`]: async (mpc, share) => {
    const x = costs(ROWS)
    const entries = await share(x)
    const [least] = await repeated(() => argmin(mpc, [entries, mpc.constant(labels(range(ROWS), 14))], ROWS))
    await checkFirst(mpc, least, Int32Array.of(Math.min(...x.words)))
  },
  [`${REPEATS} × a shuffle of ${ROWS}`]: async (mpc, share) => {
    const x = costs(ROWS)
    const columns = [await share(x), await share(labels(range(ROWS), 32))]
    const [values, order] = await repeated(() => mpc.shuffle(columns))
    await checkFirst(
      mpc,
      values,
      (await mpc.open(slice(order, 0, 100))).map((row) => x.words[row]),
    )
  },
  [`${REPEATS} × 1024 lookups in 4 tables of 8²`]: lookups(8, 1024),
  [`${REPEATS} × 128 lookups in 4 tables of 75²`]: lookups(75, 128),
}
