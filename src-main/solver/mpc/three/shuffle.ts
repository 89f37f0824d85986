import type { Stream } from '../random.ts'
import { lengthOf, type Secret } from '../secret.ts'
import { like, plus, zerosLike, type Vector } from '../vector.ts'
import { gatherWords } from '../words.ts'
import type { Circle } from './circle.ts'

/**
 * Three permutations in turn, each known to two holders, so that each holder misses one. Two rounds.
 *
 * The rows are split in two halves, which holders 0 and 1 permute. Then 0 hands its half to 2, and 1 and 2
 * permute. Then 1 hands its half to 0, and 2 and 0 permute. Before a half is handed over, the two who
 * permuted it move a mask from one half to the other, which its receiver does not know.
 */
export async function shuffle(circle: Circle, columns: Secret[]): Promise<Secret[]> {
  const { place, previous, next, withPrevious, withNext } = circle
  const firsts = columns.map(({ shares }) => shares[0])
  const seconds = columns.map(({ shares }) => shares[1])

  const permute = (half: Vector[], common: Stream): Vector[] => {
    const order = common.permutation(lengthOf(columns[0]))
    return half.map((column) => like(column, gatherWords(column.words, order)))
  }
  const toHandOver = (half: Vector[], common: Stream): Vector[] =>
    permute(half, common).map((column) => common.addMask(column))
  const toKeep = (half: Vector[], common: Stream): Vector[] =>
    permute(half, common).map((column) => common.subtractMask(column))

  if (place === 0) {
    const half = firsts.map((first, i) => plus(first, seconds[i]))
    await previous.send(toHandOver(half, withNext))
    return circle.replicate(permute(await next.receive(half), withPrevious))
  }
  if (place === 1) {
    await previous.send(toHandOver(toKeep(seconds, withPrevious), withNext))
    return circle.replicate(firsts.map(zerosLike))
  }
  return circle.replicate(permute(toKeep(await next.receive(firsts), withPrevious), withNext))
}
