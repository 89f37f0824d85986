/** Transposition of bits, in four blocks of 32 by 32 at once: one in each lane. */
import { pieces, wordsFor, type Words } from '../words.ts'
import { i32, Kernel, v128, type Body, type Value } from '../../../platform/kernel.ts'

/** Inputs pass through a kernel's memory in pieces of this many words, which bounds it. */
const PIECE = 2 ** 14
const LANES = [0, 1, 2, 3]
const ROWS = Array.from({ length: 32 }, (_, row) => row)

/** Swaps squares of 16, 8, 4, 2 and 1 across the diagonal. */
function transpose(body: Body, rows: Value[]): void {
  const swapped = body.vector(rows[0])
  for (let size = 16, bits = 0xffff; size > 0; size >>= 1, bits ^= bits << size) {
    const mask = body.vector(v128.splat(bits))
    for (const row of ROWS.filter((each) => (each & size) === 0)) {
      const upper = rows[row]
      const lower = rows[row + size]
      body.set(swapped, v128.and(v128.xor(v128.shiftRight(upper, size), lower), mask))
      body.set(upper, v128.xor(upper, v128.shiftLeft(swapped, size)))
      body.set(lower, v128.xor(lower, swapped))
    }
  }
}

/** A piece of numbers, then its 32 planes. */
const slicing = new Kernel((body, planeBytes) =>
  body.loop(planeBytes, 16, (at) => {
    const from = body.word(i32.mul(at, 32))
    const gathered = (row: number): Value =>
      [1, 2, 3].reduce(
        (vector, lane) => v128.loadLane(from, 4 * (32 * lane + row), vector, lane),
        v128.loadSplat(from, 4 * row),
      )
    const rows = ROWS.map((row) => body.vector(gathered(row)))
    transpose(body, rows)
    for (const row of ROWS) body.store(at, 4 * PIECE + (row * PIECE) / 8, rows[row])
  }),
)

/** Bit-slices numbers: plane p holds bit p of every number, 32 to a word, and the planes lie end to end. */
export function toPlanes(words: Words, bits: number): Words {
  const stride = wordsFor(words.length)
  const planes = new Int32Array(bits * stride)
  const memory = slicing.memory(2 * PIECE)
  for (const [start, end] of pieces(words.length, PIECE)) {
    const length = wordsFor(end - start)
    memory.set(words.subarray(start, end))
    memory.fill(0, end - start, 32 * length)
    slicing.run(4 * length)
    for (let plane = 0, from = PIECE; plane < bits; plane++, from += PIECE / 32)
      for (let i = 0, to = plane * stride + start / 32; i < length; i++) planes[to + i] = memory[from + i]
  }
  return planes
}

/** The matrix, then a piece of its rows. */
const rowing = new Kernel((body, first, columnBytes, pieceBytes, target) =>
  body.loop(pieceBytes, 16, (at) =>
    body.loop(16, 4, (part) => {
      const from = body.word(i32.add(i32.add(first, at), i32.mul(i32.mul(part, 8), columnBytes)))
      const rows = ROWS.map((row) => body.vector(v128.load(i32.add(from, i32.mul(columnBytes, row)))))
      transpose(body, rows)
      const to = body.word(i32.add(i32.add(target, part), i32.mul(at, 128)))
      for (const row of ROWS)
        for (const lane of LANES) body.storeLane(to, 16 * (32 * lane + row), rows[row], lane)
    }),
  ),
)

/** Fills `rows`, of four words each, from the top of a matrix whose 128 columns lie end to end. */
export function toRows(matrix: Words, rows: Words): void {
  const memory = rowing.memory(matrix.length + PIECE)
  memory.set(matrix)
  for (const [start, end] of pieces(rows.length, PIECE)) {
    rowing.run(start / 32, matrix.length / 32, (end - start) / 32, 4 * matrix.length)
    rows.set(memory.subarray(matrix.length, matrix.length + end - start), start)
  }
}
