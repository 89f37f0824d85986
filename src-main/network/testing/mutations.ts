import fc from 'fast-check'

export const FUZZ = { numRuns: process.env.TACIT_FULL ? 100_000 : 1_000 }

const edit = fc.record({
  kind: fc.constantFrom('flip', 'set', 'insert', 'remove', 'cut'),
  // Headers come first, and most of a decoder's choices hang on them.
  at: fc.oneof(fc.nat(40), fc.nat(100_000)),
  value: fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 127, 128, 192, 255)),
})

/** Up to four small edits. Rarely, they change nothing. */
export const mutation = fc
  .array(edit, { minLength: 1, maxLength: 4 })
  .map((edits) => (original: Uint8Array) => {
    let bytes = Buffer.from(original)
    for (const { kind, at, value } of edits) {
      const i = at % Math.max(1, bytes.length)
      if (kind === 'flip') bytes[i] ^= 1 << (value % 8)
      else if (kind === 'set') bytes[i] = value
      else if (kind === 'cut') bytes = bytes.subarray(0, i)
      else if (kind === 'remove') bytes = Buffer.concat([bytes.subarray(0, i), bytes.subarray(i + 1)])
      else bytes = Buffer.concat([bytes.subarray(0, i), Buffer.of(value), bytes.subarray(i)])
    }
    return bytes
  })

export const same = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b) === 0
