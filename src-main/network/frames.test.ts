import fc from 'fast-check'
import { expect, test } from 'vitest'
import { FrameReader, withLength } from './frames.ts'
import { MAX_FRAME_BYTES } from './network.ts'
import { FUZZ, mutation, same } from './testing/mutations.ts'

function read(bytes: Uint8Array, chunk: number) {
  const frames: Uint8Array[] = []
  const reader = new FrameReader((frame) => frames.push(frame))
  let fits = true
  for (let at = 0; at < bytes.length; at += chunk) fits = reader.read(bytes.subarray(at, at + chunk))
  return { frames, fits }
}

/** The same, the plain way. */
function readWhole(bytes: Buffer) {
  const frames = []
  for (let rest = bytes; rest.length >= 4;) {
    const length = rest.readUInt32BE()
    if (length > MAX_FRAME_BYTES) return { frames, fits: false }
    if (rest.length < 4 + length) break
    frames.push(new Uint8Array(rest.subarray(4, 4 + length)))
    rest = rest.subarray(4 + length)
  }
  return { frames, fits: true }
}

const streamOf = (sizes: number[]) =>
  Buffer.concat(sizes.map((size) => withLength(Uint8Array.from({ length: size }, (_, i) => i % 251))))

test.each([7, 65_519, 3_000_000])('frames up to the limit survive chunks of %i bytes', (chunk) => {
  const sizes = [0, MAX_FRAME_BYTES, 1, 70_000, 0]
  const bytes = streamOf(sizes)
  const { frames } = read(bytes, chunk)
  expect(frames.map(({ length }) => length)).toEqual(sizes)
  expect(same(Buffer.concat(frames.map(withLength)), bytes)).toBe(true)
})

test('one byte more is neither sent nor read', () => {
  expect(() => withLength(new Uint8Array(MAX_FRAME_BYTES + 1))).toThrow(RangeError)
  expect(read(Buffer.from('00100001', 'hex'), 1).fits).toBe(false)
})

test('a claimed length alone holds little memory', () => {
  const before = process.memoryUsage().arrayBuffers
  const readers = Array.from({ length: 200 }, () => new FrameReader(() => undefined))
  expect(readers.every((reader) => reader.read(Buffer.from('0010000001', 'hex')))).toBe(true)
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(20 * MAX_FRAME_BYTES)
})

test('a mutated stream reads the same in any chunks as it does whole', () => {
  const bytes = streamOf([3, 0, 17, 1, 40])
  const property = fc.property(mutation, fc.integer({ min: 1, max: 30 }), (mutate, chunk) => {
    expect(read(mutate(bytes), chunk)).toEqual(readWhole(mutate(bytes)))
  })
  fc.assert(property, FUZZ)
})
