import fc from 'fast-check'
import { expect, test } from 'vitest'
import { keepLeast } from './least.ts'
import { backend } from './testing/backends.ts'
import { Clear } from './testing/clear.ts'
import { labels, numbers } from './vector.ts'
import { widened } from './widen.ts'
import { range } from './words.ts'

const rising = (values) => [...values].sort((a, b) => a - b)

async function keep(values: number[], count: number, finalHeats: number) {
  const mpc = new Clear()
  const entries = [numbers(Int32Array.from(values), 10), labels(range(values.length), 10)].map((column) =>
    mpc.constant(column),
  )
  const { kept, lost } = await keepLeast(mpc, entries, { size: values.length, count, finalHeats })
  const [keptValues, positions] = await Promise.all(kept.map(async (column) => [...(await mpc.open(column))]))
  const lostValues = await Promise.all(lost.map(async ([column]) => [...(await mpc.open(column))]))
  return { keptValues, positions, leastLost: Math.min(...lostValues.flat()) }
}

test('one heat keeps exactly the least, in rising order', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.nat(30), { minLength: 8, maxLength: 40 }), async (values) => {
      expect((await keep(values, 8, 1)).keptValues).toEqual(rising(values).slice(0, 8))
    }),
    { numRuns: 30, seed: 1 },
  ))

test('in a long list, nothing that was lost is below the least that it reports', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(400), { minLength: 41, maxLength: 420, size: 'max' }),
      fc.constantFrom(1, 2),
      async (values, finalHeats) => {
        const { keptValues, positions, leastLost } = await keep(values, 16, finalHeats)
        expect(positions.map((position) => values[position])).toEqual(keptValues)
        expect(new Set(positions).size).toBe(16)
        expect(leastLost).toBe(Math.min(...values.filter((_, position) => !positions.includes(position))))
      },
    ),
    { numRuns: 30, seed: 1 },
  ))

test.each([4, 12, 32])('two holders make numbers of 7 bits %i bits wide', async (bits) => {
  const values = range(Math.min(64, 2 ** bits))
  const { run } = await backend(2)
  const seen = await run(async (mpc, share) =>
    mpc.open(await widened(mpc, await share(numbers(values, 7)), bits)),
  )
  expect(seen).toEqual([values, values])
})
