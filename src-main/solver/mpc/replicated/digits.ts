/**
 * `halfAdd` for three holders. The addends are a = x0 + x1, which the dealer knows, and b = x2, which the others know.
 *
 * For each digit of a, the dealer deals the unit vector that marks its value. Whether b's digit would generate
 * or propagate a carry with it is a sum of that vector's entries, which the other two can pick.
 * All of it is bit-sliced: a plane holds one bit of every number.
 */
import { digitWidths, type HalfSum } from '../mpc.ts'
import { slice, type Numbers } from '../secret.ts'
import { toPlanes } from '../simd/transpose.ts'
import { plus, sliced, xor } from '../vector.ts'
import { wordsFor, type Words } from '../words.ts'
import type { Neighbours } from './reshare.ts'

export async function halfAdd(holders: Neighbours, { shares: [first, second] }: Numbers): Promise<HalfSum> {
  const { place } = holders
  const addend = place === 0 ? plus(first, second) : place === 1 ? second : first
  const stride = wordsFor(addend.words.length)
  const planes = toPlanes(addend.words, addend.bits)
  const top = planes.subarray(-stride)
  const widths = digitWidths(addend.bits - 1)

  // Entry j of a unit vector is 1 where the digit is j. Entry 0 follows from the others, and is left out.
  const units = new Int32Array(widths.reduce((sum, width) => sum + 2 ** width - 1, 1) * stride)
  eachDigit(widths, stride, (low, start, width) =>
    markDigit(planes.subarray(low), width, stride, units.subarray(start)),
  )
  units.set(top, units.length - stride)
  const [{ words: dealt }] = await holders.deal([sliced(units)])

  const digits = widths.length
  const sums = new Int32Array((2 * digits + 1) * stride)
  if (place > 0) {
    const one = place === 1 ? -1 : 0
    eachDigit(widths, stride, (_, start, width, digit) => {
      const [generate, propagate] = [digit, digits + digit].map((at) =>
        sums.subarray(at * stride, (at + 1) * stride),
      )
      addDigits(dealt.subarray(start), units.subarray(start), width, one, generate, propagate)
    })
    sums.set(place === 1 ? xor(top, dealt.subarray(-stride)) : dealt.subarray(-stride), 2 * digits * stride)
  }
  const [all] = await holders.reshareHalves([sliced(sums)])
  return { generate: slice(all, 0, digits * stride), propagate: slice(all, digits * stride) }
}

/** Tells where each digit starts among the planes of the addend, and among those of the unit vectors. */
function eachDigit(
  widths: number[],
  stride: number,
  visit: (low: number, start: number, width: number, digit: number) => void,
): void {
  let low = 0
  let start = 0
  widths.forEach((width, digit) => {
    visit(low * stride, start * stride, width, digit)
    low += width
    start += 2 ** width - 1
  })
}

function markDigit(planes: Words, width: number, stride: number, unit: Words): void {
  const entries = new Int32Array(2 ** width)
  for (let word = 0; word < stride; word++) {
    entries[0] = -1
    for (let bit = 0, known = 1; bit < width; bit++, known *= 2) {
      const plane = planes[bit * stride + word]
      for (let j = 0; j < known; j++) {
        entries[known + j] = entries[j] & plane
        entries[j] &= ~plane
      }
    }
    for (let j = 1; j < entries.length; j++) unit[(j - 1) * stride + word] = entries[j]
  }
}

/**
 * `a` is a half of the dealer's unit vector, `b` the whole of the other addend's, and `one` a half of 1.
 * With m the largest digit, digits i and j propagate if i + j = m, and generate if i + j > m.
 */
function addDigits(a: Words, b: Words, width: number, one: number, generate: Words, propagate: Words): void {
  const most = 2 ** width - 1
  const stride = generate.length
  for (let word = 0; word < stride; word++) {
    let above = 0
    let isZero = -1
    let generated = 0
    let propagated = 0
    for (let j = 1; j <= most; j++) {
      const isJ = b[(j - 1) * stride + word]
      above ^= a[(most - j) * stride + word]
      generated ^= isJ & above
      propagated ^= isJ & (j < most ? a[(most - j - 1) * stride + word] : above ^ one)
      isZero ^= isJ
    }
    generate[word] = generated
    propagate[word] = propagated ^ (isZero & a[(most - 1) * stride + word])
  }
}
