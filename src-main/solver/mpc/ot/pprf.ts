/**
 * Punctured PRFs: from k base OTs, 2^k seeds of which the other party learns all but one, and the owner not which.
 * Each is a tree of Goldreich, Goldwasser and Micali, with the consistency check of SoftSpokenOT (Roy, 2022).
 *
 * Secure against either party cheating, with SHA-2 as a random oracle. If the check passes, the seeds that were
 * learned are among 2^k that the owner fixed, whichever is missing. An owner who spoils a tree is guessing at
 * the missing position: it is caught if it is wrong, and learns only that it was right otherwise.
 */
import { sha256, sha512 } from '#platform/crypto'
import type { Duplex } from '../duplex.ts'
import { SEED_BYTES } from '../random.ts'
import { bytesOf, wordsOf } from '../words.ts'
import type { SeedPair } from './masny-rindal.ts'

const PROOF_BYTES = 32

export interface Trees<Seed> {
  /** By tree and leaf. Bit i of a leaf's number is the side taken at level i. */
  seeds: Seed[][]
  /** All that was sent. It commits the owner to every seed. */
  message: Uint8Array
}

/** One tree for each `depth` base OTs. Choice c in an OT gives the side 1 - c of its level. */
export async function sendTrees(
  duplex: Duplex,
  pairs: SeedPair[],
  depth: number,
): Promise<Trees<Uint8Array>> {
  const parts: Uint8Array[] = []
  const committed: Uint8Array[] = []
  const seeds: Uint8Array[][] = []
  for (let first = 0; first < pairs.length; first += depth) {
    let nodes = pairs[first].slice().reverse()
    for (const [zero, one] of pairs.slice(first + 1, first + depth)) {
      const children = nodes.map((node) => childrenOf(first, node))
      const [lefts, rights] = [0, 1].map((side) => children.map((both) => both[side]))
      parts.push(xorAll([one, ...lefts]), xorAll([zero, ...rights]))
      nodes = [...lefts, ...rights]
    }
    const leaves = nodes.map((node) => finish(first, node))
    parts.push(xorAll(leaves.map(({ proof }) => proof)))
    committed.push(...leaves.map(({ proof }) => proof))
    seeds.push(leaves.map(({ seed }) => seed))
  }
  const message = Buffer.concat([...parts, sha256(...committed)])
  await duplex.sendBytes(message)
  return { seeds, message }
}

/** Each tree lacks the leaf whose number is made of the choices in its base OTs. */
export async function receiveTrees(
  duplex: Duplex,
  chosen: Uint8Array[],
  choiceAt: (ot: number) => number,
  depth: number,
): Promise<Trees<Uint8Array | undefined>> {
  const treeBytes = 2 * SEED_BYTES * (depth - 1) + PROOF_BYTES
  const message = await duplex.receiveBytes((chosen.length / depth) * treeBytes + PROOF_BYTES)
  let at = 0
  const read = (length: number): Uint8Array => message.subarray(at, (at += length))
  const committed: Uint8Array[] = []
  const seeds: (Uint8Array | undefined)[][] = []
  for (let first = 0; first < chosen.length; first += depth) {
    let nodes = [0, 1].map((side) => (side === choiceAt(first) ? undefined : chosen[first]))
    for (let ot = first + 1; ot < first + depth; ot++) {
      const children = nodes.map((node) => node && childrenOf(first, node))
      nodes = [0, 1].flatMap((side) => {
        const sum = read(SEED_BYTES)
        const known = children.map((both) => both?.[side])
        return side === choiceAt(ot) ? known : completed(known, xorAll([sum, chosen[ot]]))
      })
    }
    const leaves = nodes.map((node) => node && finish(first, node))
    const proofs = leaves.map((leaf) => leaf?.proof)
    committed.push(...completed(proofs, read(PROOF_BYTES)))
    seeds.push(leaves.map((leaf) => leaf?.seed))
  }
  if (!sha256(...committed).equals(read(PROOF_BYTES))) throw duplex.fault('sent seeds that fail their check')
  return { seeds, message }
}

const query = Buffer.concat([new Uint8Array(1 + SEED_BYTES), Buffer.from('tacit PPRF')])

function oracle(hash: (data: Uint8Array) => Buffer, tree: number, node: Uint8Array): Buffer {
  query.set(node)
  query[SEED_BYTES] = tree
  return hash(query)
}

function childrenOf(tree: number, node: Uint8Array): SeedPair {
  const both = oracle(sha256, tree, node)
  return [both.subarray(0, SEED_BYTES), both.subarray(SEED_BYTES)]
}

/** The proof is long enough that nobody can find two leaves with the same one, and tells nothing of the seed. */
function finish(tree: number, node: Uint8Array): { proof: Uint8Array; seed: Uint8Array } {
  const both = oracle(sha512, tree, node)
  return { proof: both.subarray(0, PROOF_BYTES), seed: both.subarray(PROOF_BYTES, PROOF_BYTES + SEED_BYTES) }
}

/** Fills the one gap from the xor of all. */
const completed = (known: (Uint8Array | undefined)[], sum: Uint8Array): Uint8Array[] =>
  known.map((each) => each ?? xorAll([sum, ...known.filter((other) => other !== undefined)]))

function xorAll(strings: Uint8Array[]): Uint8Array {
  const words = wordsOf(Buffer.concat(strings))
  const length = words.length / strings.length
  for (let at = words.length - 1; at >= length; at--) words[at - length] ^= words[at]
  return bytesOf(words.subarray(0, length))
}
