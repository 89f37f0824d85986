/** Ed25519 signatures. Each names its purpose first, so that none can stand for another or for a Noise handshake. */
import { signingKey, verifier } from '#platform/crypto'
import { peerOfPublicKey, publicKeyOfPeer } from '../network/identity.ts'

export const SIGNATURE_BYTES = 64
const SEED_BYTES = 32
const REMEMBERED_KEYS = 512
const verifiers = new Map<string, Verifier>()

type Verifier = ReturnType<typeof verifier>

export interface Signer {
  /** The public key, written as a peer id. */
  readonly id: string
  sign(purpose: string, message: Uint8Array): Buffer
}

const tagged = (purpose: string, message: Uint8Array): Buffer =>
  Buffer.concat([Buffer.from(`tacit/2 ${purpose}\0`), message])

export function signerOf(seed: Uint8Array): Signer {
  const key = signingKey(seed)
  return {
    id: peerOfPublicKey(key.publicKey),
    sign: (purpose, message) => key.sign(tagged(purpose, message)),
  }
}

/** A stored identity is libp2p's protobuf: four bytes of header, the seed, and the public key. */
export function signerOfIdentity(identity: Uint8Array): Signer {
  return signerOf(identity.subarray(4, 4 + SEED_BYTES))
}

function verifierOf(peer: string): Verifier {
  if (verifiers.size >= REMEMBERED_KEYS) verifiers.clear()
  const verify = verifiers.get(peer) ?? verifier(publicKeyOfPeer(peer))
  verifiers.set(peer, verify)
  return verify
}

export function isSigned(by: string, purpose: string, message: Uint8Array, signature: Uint8Array): boolean {
  try {
    return verifierOf(by)(tagged(purpose, message), signature)
  } catch {
    return false
  }
}
