/**
 * Protocol 5: is b >= a, given that b - a <= K? The third party T learns the answer and tells A_k, who is
 * either A or B. T must not learn g, and it learns b - a if it pools what it sees with A or B.
 */
import { invert, mod, pow } from '@noble/curves/abstract/modular.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { p, q, randomBelow, randomOrder, writeInteger } from './numbers.ts'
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

const HASH_BYTES = sha256.outputLen

/** Resolves to whether b >= a at A_k, and to undefined at the other. */
export async function protocol5AsA(wire: Wire, test: Inequality, a: bigint): Promise<boolean | undefined> {
  const g = await agreeOnGenerator(wire, test.k, test.B) // Step 1
  await wire.send(T, MSG.POWER, test.k, pow(g, mod(a, q), p)) // Step 2
  return answer(wire, test.k)
}

export async function protocol5AsB(wire: Wire, test: Inequality, b: bigint): Promise<boolean | undefined> {
  const { A, k, K } = test
  const g = await agreeOnGenerator(wire, k, A) // Step 1

  // Step 3: W = { g^(s+i) : 0 <= i <= K }. Each hash goes straight to its place in a random order.
  const s = randomBelow(q)
  const order = randomOrder(K + 1)
  const hashes = new Uint8Array((K + 1) * HASH_BYTES)
  for (let i = 0, w = pow(g, s, p); i <= K; i++, w = (w * g) % p) {
    hashes.set(h(w), order[i] * HASH_BYTES)
    if (i % 4096 === 4095) await wire.breathe()
  }

  // Step 4
  await wire.send(T, MSG.POWER, k, pow(g, mod(s + b, q), p))
  await wire.sendBytes(T, MSG.HASHES, k, hashes)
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
 * A_k draws a fresh g. It is a square, and so is each of its powers: with a generator of all Z_p*,
 * Legendre symbols would show T the parity of the exponents.
 */
async function agreeOnGenerator(wire: Wire, k: number, other: number): Promise<bigint> {
  if (wire.self === k) {
    const g = (2n + randomBelow(q - 1n)) ** 2n % p
    await wire.send(other, MSG.GENERATOR, k, g)
    return g
  }
  const g = await wire.receive(k, MSG.GENERATOR, k, p)
  if (g === 1n || pow(g, q, p) !== 1n) throw wire.fault(k, 'sent a number that does not generate the group')
  return g
}

async function receivePower(wire: Wire, from: number, k: number): Promise<bigint> {
  const power = await wire.receive(from, MSG.POWER, k, p)
  if (power === 0n) throw wire.fault(from, 'sent a number out of range')
  return power
}

function answer(wire: Wire, k: number): Promise<boolean> | undefined {
  return wire.self === k ? wire.receiveFlag(T, MSG.ANSWER, k) : undefined
}

// Hashing is nearly all of the work, and making a hasher costs more than a hash. So one is reset each time.
const fresh = sha256.create()
const hasher = sha256.create()
const element = new Uint8Array(16)
const digest = new Uint8Array(HASH_BYTES)

/** The next call overwrites the result. */
function h(w: bigint): Uint8Array {
  writeInteger(element, 0, element.length, w)
  fresh._cloneInto(hasher).update(element).digestInto(digest)
  return digest
}

function holds(hashes: Uint8Array, hash: Uint8Array): boolean {
  for (let start = 0; start < hashes.length; start += HASH_BYTES) {
    let same = 0
    while (same < HASH_BYTES && hashes[start + same] === hash[same]) same++
    if (same === HASH_BYTES) return true
  }
  return false
}
