/**
 * OT extension: SoftSpokenOT (Roy, 2022) with the repetition code and its consistency check. It stretches 128 base
 * OTs into any number of correlated ones, at 128/k bits each. Secure against a malicious sender or receiver.
 *
 * The sender has a secret Δ. For each OT it gets a key q, and the receiver, whose random choice is u, gets
 * t = q xor u·Δ. Each k bits of Δ name the leaf that the sender lacks in one punctured PRF. With r(x) the PRG of
 * leaf x, the receiver has u = Σ r(x) and t = Σ x·r(x), and the sender q = Σ (x xor Δ)·r(x), which does not need the
 * missing leaf. Every tree makes its own u, so the receiver sends corrections that bring all to the first one's.
 *
 * A receiver who corrects them to different choices could learn Δ, and with it every pad. So it also sends a linear
 * hash of u and of each column of t, which the sender compares with those of q. To pass with a wrong tree is to
 * guess that tree's bits of Δ. That is harmless only if the first failure is the last: see ots.ts.
 */
import { isSameSecret, sealGcm, sha256 } from '#platform/crypto'
import type { Duplex } from '../duplex.ts'
import { Prg } from '../random.ts'
import { toRows } from '../simd/transpose.ts'
import type { SeedPair } from './masny-rindal.ts'
import { KEY_WORDS } from './tccr.ts'
import { xor } from '../vector.ts'
import { bitAt, bytesOf, joinWords, wordsOf, type Words } from '../words.ts'
import { receiveTrees, sendTrees } from './pprf.ts'
import { Vole } from './vole.ts'

export const BASE_OTS = 32 * KEY_WORDS
const DIGEST_WORDS = 8

/** k. A larger one sends less and computes more: bench/transfers.ts measures each. */
export type FieldBits = 2 | 4 | 8

export class SoftSpokenReceiver {
  private constructor(
    private readonly duplex: Duplex,
    private readonly vole: Vole,
    private transcript: Uint8Array,
  ) {}

  /** `nonce` is the sender's, so that no challenge can be worked on before the run. */
  static async start(
    duplex: Duplex,
    pairs: SeedPair[],
    k: FieldBits,
    nonce: Uint8Array,
  ): Promise<SoftSpokenReceiver> {
    const { seeds, message } = await sendTrees(duplex, pairs, k)
    const transcript = digest(nonce, message)
    return new SoftSpokenReceiver(duplex, new Vole(seeds, transcript), transcript)
  }

  /** Fills `keys` with each t, a multiple of 128, and returns u, 32 to a word. It sends one message and waits for none. */
  async extend(keys: Words): Promise<Words> {
    const words = keys.length / BASE_OTS
    const height = words + KEY_WORDS
    const { plain, weighted } = this.vole.next(height)
    const [choices, ...others] = columnsOf(plain, height)
    for (const other of others) xor(other, choices, other)
    const corrections = plain.subarray(height)

    this.transcript = challenge(this.transcript, corrections)
    const hash = linearHash(this.transcript, words)
    const hashes = joinWords(columnsOf(weighted, height).map(hash))
    const message = joinWords([corrections, hash(choices), wordsOf(digest(bytesOf(hashes)))])
    toRows(weighted, keys)
    const kept = choices.slice(0, words)
    await this.duplex.sendBytes(bytesOf(message))
    return kept
  }
}

export class SoftSpokenSender {
  private constructor(
    private readonly duplex: Duplex,
    readonly delta: Words,
    private readonly vole: Vole,
    private transcript: Uint8Array,
  ) {}

  /** The bits of Δ were the choices in the base OTs. */
  static async start(
    duplex: Duplex,
    delta: Words,
    chosen: Uint8Array[],
    k: FieldBits,
    nonce: Uint8Array,
  ): Promise<SoftSpokenSender> {
    const { seeds, message } = await receiveTrees(duplex, chosen, (ot) => bitAt(delta, ot), k)
    // Leaf x moves to x xor Δ. The missing one is then first, where it has no weight and any seed will do.
    const random = new Prg()
    const moved = seeds.map((leaves) => {
      const missing = leaves.indexOf(undefined)
      return leaves.map((_, leaf) => leaves[leaf ^ missing] ?? bytesOf(random.words(KEY_WORDS)))
    })
    const transcript = digest(nonce, message)
    return new SoftSpokenSender(duplex, delta, new Vole(moved, transcript), transcript)
  }

  /** Fills `keys` with each q, and only once the check has passed. */
  async extend(keys: Words): Promise<void> {
    const words = keys.length / BASE_OTS
    const height = words + KEY_WORDS
    const { trees, k } = this.vole
    const length = (trees - 1) * height
    const message = wordsOf(await this.duplex.receiveBytes(4 * (length + KEY_WORDS + DIGEST_WORDS)))
    const corrections = message.subarray(0, length)

    const { weighted } = this.vole.next(height)
    const columns = columnsOf(weighted, height)
    for (let column = k; column < BASE_OTS; column++) {
      const start = (Math.floor(column / k) - 1) * height
      addIf(bitAt(this.delta, column), corrections.subarray(start), columns[column])
    }

    this.transcript = challenge(this.transcript, corrections)
    const hashes = columns.map(linearHash(this.transcript, words))
    hashes.forEach((own, column) => addIf(bitAt(this.delta, column), message.subarray(length), own))
    const isConsistent = isSameSecret(
      digest(bytesOf(joinWords(hashes))),
      bytesOf(message.subarray(-DIGEST_WORDS)),
    )
    if (!isConsistent) throw this.duplex.fault('sent oblivious transfers that fail their check')
    toRows(weighted, keys)
  }
}

const digest = (...parts: Uint8Array[]): Buffer => sha256('tacit SoftSpokenOT:', ...parts)

const challenge = (transcript: Uint8Array, corrections: Words): Buffer =>
  digest(transcript, bytesOf(corrections))

const columnsOf = (matrix: Words, height: number): Words[] =>
  Array.from({ length: matrix.length / height }, (_, i) => matrix.subarray(i * height, (i + 1) * height))

function addIf(bit: number, source: Words, target: Words): void {
  for (let i = 0; i < target.length; i++) target[i] ^= source[i] & -bit
}

/**
 * The check's universal hash of a column: GHASH of its first `words` words, xor its last 128 bits. Those OTs are
 * thrown away, so the hash of u shows nothing. The key comes from all that the receiver has sent (Fiat and Shamir),
 * which saves two rounds. A cheat needs the hashes of some two trees' different choices to collide. For one pair that
 * happens under at most n of 2^128 keys, where a column has n blocks: about 2^10. The 32 trees make about 2^9 pairs,
 * so each try succeeds with a chance of about 2^-109.
 * GMAC is GHASH plus a constant, which the tag of zeros takes off.
 */
function linearHash(transcript: Uint8Array, words: number): (column: Words) => Words {
  const key = transcript.subarray(0, 16)
  const iv = new Uint8Array(12)
  const gmac = (data: Words): Words => wordsOf(sealGcm(key, iv, bytesOf(data), new Uint8Array(0)))
  const constant = gmac(new Int32Array(words))
  return (column) => xor(xor(gmac(column.subarray(0, words)), constant), column.subarray(words))
}
