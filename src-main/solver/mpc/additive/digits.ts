/**
 * `halfAdd` for two holders, whose shares are the addends, four bits at a time (Rathee et al., CrypTFlow2, 2020).
 *
 * For each value that the receiver's digit might have, the sender offers whether the two digits would generate or
 * propagate a carry, xor two bits that it keeps as its shares. That is a 1-of-16 OT of two bits, and fills a word.
 * Each slot is under its own bits of four pads, one from the OT for each bit of its number (Naor and Pinkas, 1999).
 * Every slot but the receiver's needs a pad that it lacks. Each holder is the receiver for half of the numbers.
 */
import { digitWidths, type HalfSum } from '../mpc.ts'
import { Prg } from '../random.ts'
import { secret } from '../secret.ts'
import { toPlanes } from '../simd/transpose.ts'
import { sliced, type Vector } from '../vector.ts'
import { joinWords, lowBits, pack, pieces, wordsFor, type Words } from '../words.ts'
import { MOST_OTS, type Ots, type Pads } from '../ot/ots.ts'

/** For each bit of a digit, the slots in which it is 1. Generate is in a word's low half, propagate in its high. */
const SLOTS_WITH_BIT = Int32Array.of(0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00)

export async function halfAddDigits(place: number, ots: Ots, x: Vector): Promise<HalfSum> {
  const bits = x.bits - 1
  const widths = digitWidths(bits)
  const digits = widths.length
  const half = Math.ceil(x.words.length / 2)
  const own = joinWords([x.words, new Int32Array(x.words.length % 2)])
  const random = new Prg()
  // For each number: a bit for each digit that generates, then one for each that propagates, then the top bit.
  const carries = new Int32Array(own.length)
  for (const [start, end] of pieces(half, Math.floor(MOST_OTS / bits))) {
    const [asked, offered] = [place, 1 - place].map((side) =>
      own.subarray(side * half + start, side * half + end),
    )
    const pads = await ots.choose(pack(asked, bits), asked.length * bits, 1)
    const masks = random.words(offered.length)
    const [theirs] = await ots.duplex.exchange([sliced(offer(offered, widths, masks, pads))])
    carries.set(unlock(asked, widths, theirs.words, pads), place * half + start)
    carries.set(masks, (1 - place) * half + start)
  }
  for (let i = 0; i < own.length; i++)
    carries[i] = (carries[i] & lowBits(2 * digits)) | ((own[i] >> bits) << (2 * digits))
  const planes = toPlanes(carries.subarray(0, x.words.length), 2 * digits + 1)
  const split = digits * wordsFor(x.words.length)
  return {
    generate: secret(sliced(planes.subarray(0, split))),
    propagate: secret(sliced(planes.subarray(split))),
  }
}

function offer(addends: Words, widths: number[], masks: Words, { zero: [zero], one: [one] }: Pads): Words {
  const digits = widths.length
  const slots = new Int32Array(addends.length * digits)
  for (let i = 0, at = 0, ot = 0; i < addends.length; i++)
    for (let digit = 0, rest = addends[i]; digit < digits; rest >>= widths[digit++]) {
      const room = ~rest & lowBits(widths[digit])
      let word = ((0xfffe << room) & 0xffff) | (0x10000 << room)
      word ^= (-((masks[i] >> digit) & 1) & 0xffff) | (-((masks[i] >> (digits + digit)) & 1) << 16)
      for (let bit = 0; bit < widths[digit]; bit++, ot++)
        word ^= (one[ot] & SLOTS_WITH_BIT[bit]) | (zero[ot] & ~SLOTS_WITH_BIT[bit])
      // A short digit has too few OTs to lock the slots beyond its values, so those stay empty.
      slots[at++] = word & Math.imul(lowBits(1 << widths[digit]), 0x10001)
    }
  return slots
}

function unlock(addends: Words, widths: number[], slots: Words, { chosen: [chosen] }: Pads): Words {
  const digits = widths.length
  const carries = new Int32Array(addends.length)
  for (let i = 0, at = 0, ot = 0; i < addends.length; i++)
    for (let digit = 0, rest = addends[i]; digit < digits; rest >>= widths[digit++]) {
      let word = slots[at++]
      for (let bit = 0; bit < widths[digit]; bit++) word ^= chosen[ot++]
      word >>= rest & lowBits(widths[digit])
      carries[i] |= ((word & 1) << digit) | (((word >> 16) & 1) << (digits + digit))
    }
  return carries
}
