/** Arrays of 32-bit words, and the ways of arranging bits in them. Nothing here knows of secrets. */

/** Signed, because V8 keeps signed words in registers. Only the bit patterns matter. */
export type Words = Int32Array

export const wordsFor = (bits: number): number => Math.ceil(bits / 32)

/** The bits needed to write every whole number up to `most`, and never fewer than one. */
export const bitsFor = (most: number): number => most.toString(2).length

export const lowBits = (bits: number): number => (-1 >>> (32 - bits)) | 0

export const bitAt = (words: Words, index: number): number => (words[index >>> 5] >>> (index & 31)) & 1

export const bytesOf = (words: Words): Uint8Array =>
  new Uint8Array(words.buffer, words.byteOffset, words.byteLength)

/** Little-endian, like every machine that Electron runs on. Copies only what is not aligned. */
export function wordsOf(bytes: Uint8Array): Words {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes)
  return new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4)
}

export function range(length: number): Words {
  const words = new Int32Array(length)
  for (let i = 0; i < length; i++) words[i] = i
  return words
}

export function joinWords(arrays: Words[]): Words {
  const joined = new Int32Array(arrays.reduce((total, { length }) => total + length, 0))
  let at = 0
  for (const array of arrays) {
    joined.set(array, at)
    at += array.length
  }
  return joined
}

/** Zeros, as parts of one array. Thousands of short arrays would cost more to make than to compute with. */
export function zeroArrays(lengths: number[]): Words[] {
  const all = new Int32Array(lengths.reduce((total, length) => total + length, 0))
  let at = 0
  return lengths.map((length) => all.subarray(at, (at += length)))
}

export function gatherWords(words: Words, indices: Words): Words {
  const gathered = new Int32Array(indices.length)
  for (let i = 0; i < indices.length; i++) gathered[i] = words[indices[i]]
  return gathered
}

/** Adds `words`, or with a sign of -1 subtracts them, at the start of `target`. */
export function addInto(target: Words, words: Words, sign = 1): void {
  for (let i = 0; i < words.length; i++) target[i] += Math.imul(sign, words[i])
}

/** The ranges [start, end) that cut `total` things into pieces of at most `size`. */
export function* pieces(total: number, size: number): Generator<[number, number]> {
  for (let start = 0; start < total; start += size) yield [start, Math.min(total, start + size)]
}

/** Writes the low `bits` of each word end to end. The higher bits never leave this machine. */
export function pack(
  words: Words,
  bits: number,
  packed = new Int32Array(wordsFor(words.length * bits)),
): Words {
  if (bits === 32) {
    packed.set(words)
    return packed
  }
  const mask = lowBits(bits)
  let at = 0
  let pending = 0
  let filled = 0
  for (let i = 0; i < words.length; i++) {
    const value = words[i] & mask
    pending |= value << filled
    filled += bits
    if (filled >= 32) {
      packed[at++] = pending
      filled -= 32
      pending = value >> (bits - filled)
    }
  }
  if (filled > 0) packed[at] = pending
  return packed
}

/** The result may go into `into`. */
export function unpack(packed: Words, bits: number, length: number, into?: Words): Words {
  if (bits === 32) return packed.subarray(0, length)
  const words = into ?? new Int32Array(length)
  if (bits === 1) return spreadBits(packed, words)
  const mask = lowBits(bits)
  let at = 0
  let used = 0
  for (let i = 0; i < length; i++) {
    let value = (packed[at] >>> used) | 0
    used += bits
    if (used >= 32) {
      at++
      used -= 32
      if (used > 0) value |= packed[at] << (bits - used)
    }
    words[i] = value & mask
  }
  return words
}

function spreadBits(packed: Words, words: Words): Words {
  for (let i = 0; i < words.length; i++) words[i] = (packed[i >> 5] >> i) & 1
  return words
}
