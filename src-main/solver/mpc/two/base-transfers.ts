/**
 * Random oblivious transfers from Diffie-Hellman on P-256, after Even, Goldreich and Lempel (1985).
 *
 * For each transfer the receiver sends two points: one whose logarithm it knows, in the place of its choice,
 * and one found by chance, whose logarithm nobody knows. The group has prime order, so the two look alike
 * and the sender learns nothing. The sender derives a seed from each; the receiver can derive only one,
 * unless it solves computational Diffie-Hellman (with SHA-256 as a random oracle).
 * A receiver who cheats by knowing both logarithms is not caught.
 */
import { createECDH, createHash, ECDH } from 'node:crypto'
import type { Link } from '../link.ts'
import { freshBytes, SEED_BYTES } from '../random.ts'
import { bitAt, type Words } from '../words.ts'

const CURVE = 'prime256v1'
const POINT_BYTES = 65

export interface BaseTransfers {
  /** As sender: both seeds of each transfer. */
  offered: [Uint8Array, Uint8Array][]
  /** As receiver: the seed at each choice. */
  chosen: Uint8Array[]
}

/** One transfer in each direction for each bit of `choices`, all in one round. */
export async function baseTransfers(link: Link, choices: Words): Promise<BaseTransfers> {
  const sender = keyPair()
  const receivers = Array.from({ length: 32 * choices.length }, keyPair)
  const pairs = receivers.map((receiver, i) => {
    const pair = [receiver.getPublicKey(), pointByChance()]
    return bitAt(choices, i) === 0 ? pair : pair.reverse()
  })
  const own = Buffer.concat([sender.getPublicKey(), ...pairs.flat()])
  await link.sendBytes(own)
  const theirs = await link.receiveBytes(own.length)

  const agree = (keys: ECDH, index: number): Uint8Array => {
    try {
      // OpenSSL refuses a point that is not on the curve.
      return keys.computeSecret(pointAt(theirs, index))
    } catch {
      throw link.fault('sent a point that is not on the curve')
    }
  }
  const offer = (index: number): Uint8Array => seed(own, theirs, index, agree(sender, index))
  return {
    offered: receivers.map((_, i) => [offer(1 + 2 * i), offer(2 + 2 * i)]),
    chosen: receivers.map((receiver, i) =>
      seed(theirs, own, 1 + 2 * i + bitAt(choices, i), agree(receiver, 0)),
    ),
  }
}

const pointAt = (message: Uint8Array, index: number): Uint8Array =>
  message.subarray(index * POINT_BYTES, (index + 1) * POINT_BYTES)

/** Bound to the transfer's number and to both points. */
function seed(
  fromSender: Uint8Array,
  fromReceiver: Uint8Array,
  index: number,
  shared: Uint8Array,
): Uint8Array {
  const hash = createHash('sha256').update(`tacit base transfer ${index}:`)
  hash.update(pointAt(fromSender, 0)).update(pointAt(fromReceiver, index)).update(shared)
  return hash.digest().subarray(0, SEED_BYTES)
}

function keyPair(): ECDH {
  const keys = createECDH(CURVE)
  keys.generateKeys()
  return keys
}

/** A uniformly random point: a random sign and x, drawn again until x is on the curve, as half are. */
function pointByChance(): Buffer {
  for (let tries = 1; ; tries++) {
    const compressed = freshBytes(33)
    compressed[0] = 2 | (compressed[0] & 1)
    try {
      return ECDH.convertKey(compressed, CURVE, undefined, undefined, 'uncompressed') as Buffer
    } catch (error) {
      // So many misses are not chance: the platform lacks the curve.
      if (tries === 128) throw error
    }
  }
}
