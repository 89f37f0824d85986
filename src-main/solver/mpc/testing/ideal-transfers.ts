/** Stands in for base-transfers.ts where a test needs many runs. It gives the same result, and no privacy. */
import { freshBytes } from '../random.ts'
import { bitAt } from '../words.ts'

export async function baseTransfers(link, choices) {
  const own = freshBytes(128 * 32)
  await link.sendBytes(own)
  const theirs = await link.receiveBytes(own.length)
  const seed = (bytes, i, choice) => bytes.subarray(32 * i + 16 * choice, 32 * i + 16 * choice + 16)
  const each = (make) => Array.from({ length: 128 }, (_, i) => make(i))
  return {
    offered: each((i) => [seed(own, i, 0), seed(own, i, 1)]),
    chosen: each((i) => seed(theirs, i, bitAt(choices, i))),
  }
}
