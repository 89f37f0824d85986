/**
 * Protocol 5: is b >= a, given that b - a <= K? The third party T learns the answer and tells A_k, who is
 * either A or B. T must not learn g, and it learns b - a if it pools what it sees with A or B.
 */
import { invert, mod, pow } from '@noble/curves/abstract/modular.js'
import { h, HASH_BYTES, Powers } from './hashing.ts'
import { p, q, randomBelow, randomOrder, readInteger } from './numbers.ts'
import { MSG, type Wire } from './wire.ts'

/** The third party is A_2. */
export const T = 2

/** Who holds a, who holds b, and which of those two is A_k. */
export interface Inequality {
  A: number
  B: number
  k: number
  K: number
}

/** Resolves to whether b >= a at A_k, and to undefined at the other. */
export async function protocol5AsA(wire: Wire, test: Inequality, a: bigint): Promise<boolean | undefined> {
  const { g, z } = await agreeOnGenerator(wire, test.k, test.B) // Step 1
  await wire.send(T, MSG.POWER, test.k, (z * pow(g, mod(a, q), p)) % p) // Step 2
  return answer(wire, test.k)
}

export async function protocol5AsB(wire: Wire, test: Inequality, b: bigint): Promise<boolean | undefined> {
  const { A, k, K } = test
  const { g, z } = await agreeOnGenerator(wire, k, A) // Step 1

  // Step 3: W = { g^(s+i) : 0 <= i <= K }. For a uniform s, g^s is a uniform square, so that is drawn instead.
  const gs = (1n + randomBelow(q)) ** 2n % p
  const W = new Powers(gs, g)

  // Step 4. Each hash goes straight to its position in a random order.
  const hashes = new DataView(new ArrayBuffer((K + 1) * HASH_BYTES))
  const order = randomOrder(K + 1)
  for (let i = 0; i <= K; i++) {
    W.hashInto(hashes, order[i] * HASH_BYTES)
    if (i % 4096 === 4095) await wire.breathe()
  }
  await wire.send(T, MSG.POWER, k, (z * gs * pow(g, mod(b, q), p)) % p)
  await wire.sendBytes(T, MSG.HASHES, k, new Uint8Array(hashes.buffer))
  return answer(wire, k)
}

export async function protocol5AsT(wire: Wire, { A, B, k, K }: Inequality): Promise<void> {
  const ga = await receivePower(wire, A, k)
  const gsb = await receivePower(wire, B, k)
  const hashes = await wire.receiveBytes(B, MSG.HASHES, k, (K + 1) * HASH_BYTES)
  const u = (gsb * invert(ga, p)) % p // Step 5
  await wire.sendFlag(k, MSG.ANSWER, k, holds(hashes, h(u))) // Step 6
}

/**
 * A_k draws a fresh root from 2 to q, and both square it. Such a g generates the subgroup of order q. With a
 * generator of all Z_p*, Legendre symbols would show T the parity of the exponents.
 *
 * Both multiply the power that they send by a square z, which cancels in u. Without it, T could guess a,
 * which has only 64 bits, take that root of g^a, and test the result against h(W).
 */
async function agreeOnGenerator(wire: Wire, k: number, other: number): Promise<{ g: bigint; z: bigint }> {
  const root = wire.self === k ? 2n + randomBelow(q - 1n) : await wire.receive(k, MSG.GENERATOR, k, q + 1n)
  if (root < 2n) throw wire.fault(k, 'sent a number out of range')
  if (wire.self === k) await wire.send(other, MSG.GENERATOR, k, root)
  return { g: root ** 2n % p, z: readInteger(h(root), 0, 16) ** 2n % p }
}

async function receivePower(wire: Wire, from: number, k: number): Promise<bigint> {
  const power = await wire.receive(from, MSG.POWER, k, p)
  if (power === 0n) throw wire.fault(from, 'sent a number out of range')
  return power
}

function answer(wire: Wire, k: number): Promise<boolean> | undefined {
  return wire.self === k ? wire.receiveFlag(T, MSG.ANSWER, k) : undefined
}

/** Reads every byte: B chose the order, so the time taken to find a match would hint at b - a. */
function holds(hashes: Uint8Array, hash: Uint8Array): boolean {
  const [all, one] = [hashes, hash].map((bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length))
  let found = 0
  for (let start = 0; start < hashes.length; start += HASH_BYTES) {
    let difference = 0
    for (let at = 0; at < HASH_BYTES; at += 4) difference |= all.getInt32(start + at) ^ one.getInt32(at)
    found |= Math.clz32(difference) >> 5
  }
  return found === 1
}
