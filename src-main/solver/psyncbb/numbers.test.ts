import { checkPrimeSync, createHash } from 'node:crypto'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { h, Powers } from './hashing.ts'
import { p, q, randomBelow, randomOrder, readInteger, S, writeInteger } from './numbers.ts'

const reference = (element: bigint) =>
  createHash('sha256').update(element.toString(16).padStart(32, '0'), 'hex').digest('hex')

test('p is a safe prime of 128 bits, and the group has room for every exponent', () => {
  expect([checkPrimeSync(p), checkPrimeSync(q), p.toString(2).length]).toEqual([true, true, 128])
  expect(q).toBeGreaterThan(4n * S)
})

test('integers survive the wire at every width', () =>
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 1, maxLength: 16 }), (bytes) => {
      const value = BigInt(`0x${Buffer.from(bytes).toString('hex')}`)
      const written = new Uint8Array(bytes.length + 2)
      writeInteger(written, 1, bytes.length, value)
      expect([...written]).toEqual([0, ...bytes, 0])
      expect(readInteger(written, 1, bytes.length)).toBe(value)
    }),
  ))

test('the fast walk gives the SHA-256 of each power, as BigInt and OpenSSL do', () => {
  const element = fc.oneof(
    fc.bigInt(1n, p - 1n),
    fc.constantFrom(1n, 2n, q, q + 1n, S, S - 1n, p - 2n, p - 1n),
  )
  fc.assert(
    fc.property(element, element, (first, g) => {
      const powers = new Powers(first, g)
      const out = new DataView(new ArrayBuffer(32))
      for (let i = 0, w = first; i < 10; i++, w = (w * g) % p) {
        powers.hashInto(out, 0)
        expect(Buffer.from(out.buffer).toString('hex')).toBe(reference(w))
      }
      expect(Buffer.from(h(first)).toString('hex')).toBe(reference(first))
    }),
    // These products land between p and 2^128 before the last step of the reduction.
    {
      numRuns: 300,
      examples: [
        [q + 1n, 2n],
        [p - 1n, p - 1n],
        [q + 7000n, 2n],
      ],
    },
  )
})

// The bounds are more than seven standard deviations wide.
test.each([
  ['numbers', () => randomBelow(6n)],
  ['orders', () => randomOrder(3).join()],
])('random %s are uniform', (_, draw) => {
  const counts = new Map()
  for (let turn = 0; turn < 60_000; turn++) {
    const drawn = draw()
    counts.set(drawn, (counts.get(drawn) ?? 0) + 1)
  }
  expect(counts.size).toBe(6)
  for (const count of counts.values()) expect(Math.abs(count - 10_000)).toBeLessThan(700)
})
