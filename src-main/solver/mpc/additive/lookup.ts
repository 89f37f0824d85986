/**
 * Two holders read rows by secret index with 1-of-many OTs, after Naor and Pinkas (1999), in both directions.
 *
 * The index is a xor b, where the sender has a and the receiver b. In slot r xor a the sender offers row r of its
 * share of the table, less a mask that it keeps as its share of the result. A slot is under a pad whose key is the
 * xor of one transferred key for each bit of its number. The receiver chose the keys of slot b; every other slot
 * needs at least one key that it lacks.
 *
 * Slots past the table's end need not travel, but which they are depends on a. So the rows are cut into a lower
 * and a shorter upper block, each a power of two, and slot j is sent as X[j mod lower] + (top bit of j)·Y[j mod
 * upper]. For any a, that maps the slots in use one to one onto X and Y, which therefore look uniform.
 */
import type { Lookup } from '../mpc.ts'
import { MOST_OTS, type Ots, type Pads } from '../ot/ots.ts'
import { KEY_WORDS } from '../ot/tccr.ts'
import { Prg } from '../random.ts'
import { release } from '#platform/runtime'
import { bitsOf, lengthOf, secret, type Numbers } from '../secret.ts'
import { like, numbers, valuesOf, type Vector } from '../vector.ts'
import { bitsFor, pack, pieces, type Words } from '../words.ts'

const MOST_SLOTS = 2 ** 17
const MOST_CELLS = 2 ** 20

/** One query of one table. */
interface Read {
  table: Words
  /** Where its row goes in the result. */
  target: number
  /** This holder's share of the index, and its width. */
  index: number
  bits: number
  /** The rows in each block. */
  lower: number
  upper: number
  /** Its first OT and its first slot in a batch. */
  ot: number
  slot: number
}

export async function lookup(ots: Ots, lookups: Lookup[], width: number): Promise<Numbers> {
  const sums = numbers(new Int32Array(lengthOf(lookups[0].index) * width), bitsOf(lookups[0].table))
  for (const reads of batches(lookups, width)) await readBatch(ots, reads, width, sums)
  return secret(sums)
}

function* batches(lookups: Lookup[], width: number): Generator<Read[]> {
  let reads: Read[] = []
  let ot = 0
  let slot = 0
  for (const { table, index } of lookups) {
    const rows = lengthOf(table) / width
    const bits = bitsFor(rows - 1)
    const lower = 2 ** (bits - 1)
    let upper = 1
    while (lower + upper < rows) upper *= 2
    for (const [query, own] of valuesOf(index.shares[0]).entries()) {
      if (ot + bits > MOST_OTS || slot >= MOST_SLOTS) {
        yield reads
        reads = []
        ot = 0
        slot = 0
      }
      reads.push({
        table: table.shares[0].words,
        target: query * width,
        index: own % (2 * lower),
        bits,
        lower,
        upper,
        ot,
        slot,
      })
      ot += bits
      slot += lower + upper
    }
  }
  if (reads.length > 0) yield reads
}

async function readBatch(ots: Ots, reads: Read[], width: number, sums: Vector): Promise<void> {
  const last = reads[reads.length - 1]
  const slots = last.slot + last.lower + last.upper
  const choices = new Int32Array(last.ot + last.bits)
  for (const { index, bits, ot } of reads)
    for (let bit = 0; bit < bits; bit++) choices[ot + bit] = index >> bit
  const transferred = await ots.choose(pack(choices, 1), choices.length, KEY_WORDS)
  const [keys, chosenKeys] = [slots, reads.length].map((count) => new Int32Array(count * KEY_WORDS))
  reads.forEach((read, i) => deriveKeys(read, transferred, keys, chosenKeys, i))
  // Each slot has its own tweak, which follows from its number and so is known to the receiver.
  const [tweaks, chosenTweaks] = [slots, reads.length].map((count) => new Int32Array(count))
  reads.forEach(({ index, lower, upper, slot }, i) => {
    for (let row = 0; row < lower + upper; row++) tweaks[slot + row] = 2 * slot + (row ^ index)
    chosenTweaks[i] = 2 * slot + index
  })

  const random = new Prg()
  for (const [start, end] of pieces(width, Math.ceil(MOST_CELLS / slots))) {
    const use = ots.nextUse()
    const pads = ots.sending.pads(keys, use, end - start, tweaks)
    const masks = random.words(reads.length * (end - start))
    const offer = new Int32Array(pads.length)
    for (let cell = start, at = 0; cell < end; cell++)
      for (const read of reads) {
        sums.words[read.target + cell] += masks[at]
        offerColumn(read, cell, width, masks[at++], pads, offer, (cell - start) * slots + read.slot)
      }

    const [{ words: theirs }] = await ots.duplex.exchange([like(sums, offer)])
    release(pads)
    release(offer)
    const chosen = ots.receiving.pads(chosenKeys, use, end - start, chosenTweaks)
    for (let cell = start, at = 0; cell < end; cell++)
      for (const read of reads)
        sums.words[read.target + cell] +=
          takeSlot(read, theirs, (cell - start) * slots + read.slot) - chosen[at++]
  }
}

/** As sender, the key of each row's slot. As receiver, the key of its own. */
function deriveKeys(
  read: Read,
  { zero, one, chosen }: Pads,
  keys: Words,
  chosenKeys: Words,
  position: number,
): void {
  const { index, bits, lower, upper, ot, slot } = read
  for (let word = 0; word < KEY_WORDS; word++) {
    const first = slot * KEY_WORDS + word
    for (let bit = 0; bit < bits; bit++) {
      const gap = zero[word][ot + bit] ^ one[word][ot + bit]
      const own = zero[word][ot + bit] ^ (gap & -((index >> bit) & 1))
      for (let row = 0, at = first; row < 1 << bit; row++, at += KEY_WORDS) {
        keys[at] ^= own
        if ((1 << bit) + row < lower + upper) keys[at + (KEY_WORDS << bit)] = keys[at] ^ gap
      }
      chosenKeys[position * KEY_WORDS + word] ^= chosen[word][ot + bit]
    }
  }
}

/** Writes X and then Y for one column of the table, from `at`. The pads stand in the order of the rows. */
function offerColumn(
  read: Read,
  cell: number,
  width: number,
  mask: number,
  pads: Words,
  offer: Words,
  at: number,
): void {
  const { table, index, bits, lower, upper } = read
  const top = index >> (bits - 1)
  // No index lies past the table's end, so any row will do there.
  const lastRow = table.length - width + cell
  for (let row = 0; row < upper; row++) {
    const above = table[Math.min((lower + row) * width + cell, lastRow)] + pads[at + lower + row]
    const gap = (above - table[row * width + cell] - pads[at + row]) | 0
    offer[at + lower + ((row ^ index) & (upper - 1))] = Math.imul(1 - 2 * top, gap)
  }
  for (let row = 0; row < lower; row++) {
    const slot = (row ^ index) & (lower - 1)
    const y = offer[at + lower + (slot & (upper - 1))]
    offer[at + slot] = table[row * width + cell] - mask + pads[at + row] - (y & -top)
  }
}

const takeSlot = ({ index, bits, lower, upper }: Read, offer: Words, at: number): number =>
  offer[at + (index & (lower - 1))] + (offer[at + lower + (index & (upper - 1))] & -(index >> (bits - 1)))
