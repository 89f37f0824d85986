/**
 * Base OTs: the one-round random OT of Masny and Rindal (2019), from Diffie-Hellman on P-256. It is endemically
 * secure against a malicious sender or receiver, with SHA-2 as a random oracle: a cheat may bias the seeds
 * that it is due, and learns nothing else.
 *
 * The receiver sends two points r0 and r1, which stand for the public keys r0 + H0(r1) and r1 + H1(r0). It can
 * steer the key at its choice to one whose logarithm it knows. The oracle then fixes the other. Both points are
 * uniform whatever it chose. One key of the sender serves the whole batch, so every hash takes the OT's number
 * and side; without them a receiver could make seeds equal (McQuoid, Rosulek and Roy, 2021).
 */
import { newAgreement, sha256 } from '#platform/crypto'
import type { Duplex } from '../duplex.ts'
import { SEED_BYTES } from '../random.ts'
import { bitAt, type Words } from '../words.ts'
import { addAll, hashToCurve, isPoint, POINT_BYTES } from './p256.ts'

export type SeedPair = [Uint8Array, Uint8Array]

/** Both seeds of each of `count` OTs. Side j of OT i is slot 2i + j. */
export async function sendBaseOts(duplex: Duplex, count: number): Promise<SeedPair[]> {
  const { pointFor, seedFor } = oracles(duplex.self, duplex.party)
  const own = await newAgreement()
  await duplex.sendBytes(own.publicKey)
  const points = await receivePoints(duplex, 2 * count)
  const offsets = points.map((_, slot) => pointFor(slot, points[slot ^ 1]))
  const keys = addAll(points, offsets, 1n)
  if (!keys) throw duplex.fault('sent points that make no key')
  const secrets = await Promise.all(keys.map((key) => own.secretWith(key)))
  const seeds = keys.map((key, slot) => seedFor(slot, own.publicKey, key, secrets[slot]))
  return Array.from({ length: count }, (_, ot) => [seeds[2 * ot], seeds[2 * ot + 1]])
}

/** The seed at each bit of `choices`. */
export async function receiveBaseOts(duplex: Duplex, choices: Words): Promise<Uint8Array[]> {
  const { pointFor, seedFor } = oracles(duplex.party, duplex.self)
  const slots = Array.from({ length: 32 * choices.length }, (_, ot) => 2 * ot + bitAt(choices, ot))
  const own = await Promise.all(slots.map(newAgreement))
  const keys = own.map(({ publicKey }) => publicKey)
  const others = await Promise.all(slots.map(randomPoint))
  const offsets = slots.map((slot, ot) => pointFor(slot, others[ot]))
  const steered = addAll(keys, offsets, -1n) as Uint8Array[]
  const points = new Array<Uint8Array>(2 * slots.length)
  slots.forEach((slot, ot) => {
    points[slot] = steered[ot]
    points[slot ^ 1] = others[ot]
    // The sender can work out how long each side's hash takes. Making both hides which one was needed.
    pointFor(slot ^ 1, steered[ot])
  })
  await duplex.sendBytes(Buffer.concat(points))

  const [theirs] = await receivePoints(duplex, 1)
  const secrets = await Promise.all(own.map((agreement) => agreement.secretWith(theirs)))
  return slots.map((slot, ot) => seedFor(slot, theirs, keys[ot], secrets[ot]))
}

const randomPoint = async (): Promise<Uint8Array> => (await newAgreement()).publicKey

async function receivePoints(duplex: Duplex, count: number): Promise<Uint8Array[]> {
  const message = await duplex.receiveBytes(count * POINT_BYTES)
  const points = Array.from({ length: count }, (_, i) =>
    message.subarray(i * POINT_BYTES, (i + 1) * POINT_BYTES),
  )
  if (!points.every(isPoint)) throw duplex.fault('sent a point that is not on the curve')
  return points
}

interface Oracles {
  pointFor(slot: number, otherPoint: Uint8Array): Uint8Array
  seedFor(slot: number, senderKey: Uint8Array, receiverKey: Uint8Array, shared: Uint8Array): Uint8Array
}

/** Each pair of parties has its own, so that no message serves in another's OTs. */
function oracles(sender: number, receiver: number): Oracles {
  const text = (use: string, slot: number, parts: Uint8Array[]): string =>
    `tacit base OT ${use}, ${sender} to ${receiver}, slot ${slot}: ${Buffer.concat(parts).toString('hex')}`
  return {
    pointFor: (slot, point) => hashToCurve(text('point', slot, [point])),
    seedFor: (slot, ...parts) => sha256(text('seed', slot, parts)).subarray(0, SEED_BYTES),
  }
}
