/** The parts of a search that a whole run could get wrong and still be right, only slower. */
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Clear } from '../mpc/testing/clear.ts'
import { labels, numbers } from '../mpc/vector.ts'
import { boundOf } from './bound.ts'
import { compact, routesOf } from './compact.ts'
import { match } from './matching.ts'
import { upTo } from './testing/problems.ts'

const mpc = new Clear()
const secretOf = (values: number[]) => mpc.constant(numbers(Int32Array.from(values), 20))
const listsOf = <T>(item: fc.Arbitrary<T>, minLength: number, maxLength = minLength) =>
  fc.array(item, { minLength, maxLength })

const cheapest = ([row, ...rest]: number[][], used: number[] = []) =>
  row
    ? Math.min(
        ...row.map((cost, slot) => (used.includes(slot) ? Infinity : cost + cheapest(rest, [...used, slot]))),
      )
    : 0

test('the matching is a cheapest one, and its prices prove it', () =>
  fc.assert(
    fc.asyncProperty(listsOf(listsOf(fc.nat(3), 7), 5, 6), listsOf(fc.nat(9), 7), async (own, common) => {
      const rows = own.map((row) => row.map((cost, slot) => cost + common[slot]))
      const instance = {
        sizes: rows.map(() => 7),
        never: 100,
        bits: 20,
        unary: rows.map(secretOf),
      }
      const { values, prices } = (await match(
        mpc,
        instance,
        rows.map(() => upTo(7)),
      ))!
      const slots = await Promise.all(values.map(async (value) => (await mpc.open(value))[0]))
      const [least] = await mpc.open((await boundOf(mpc, instance, prices)).least)
      expect(new Set(slots).size).toBe(rows.length)
      expect([least, slots.reduce((sum, slot, row) => sum + rows[row][slot], 0)]).toEqual([
        cheapest(rows),
        least,
      ])
    }),
    { numRuns: 30, seed: 1 },
  ))

test('compaction keeps the marked rows in order, and nothing else', () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(4, 8, 32),
      listsOf(listsOf(fc.boolean(), 1, 70), 1, 3),
      async (width, lists) => {
        const kept = lists.map((list) => [...list.keys()].filter((row) => list[row]).slice(-width))
        const marks = lists.map((list, at) => list.map((_, row) => Number(kept[at].includes(row))))
        const flags = marks.map((own) => mpc.constant(labels(Int32Array.from(own), 1)))
        const routes = await routesOf(mpc, flags, marks.map(secretOf), width)
        const compacted = await compact(mpc, routes, [
          secretOf(lists.flatMap((list) => list.map((_, row) => row + 1))),
        ])
        for (const [at, [column]] of compacted.entries())
          expect([...(await mpc.open(column))]).toEqual(
            upTo(width).map((position) => (kept[at][position] ?? -1) + 1),
          )
      },
    ),
    { numRuns: 50, seed: 1 },
  ))
