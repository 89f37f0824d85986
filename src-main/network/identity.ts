/** A peer is an Ed25519 key. Its id spells out the public half, so nobody can claim another's. */
import { hmacSha256 } from '#platform/crypto'
import {
  generateKeyPair,
  generateKeyPairFromSeed,
  privateKeyFromProtobuf,
  privateKeyToProtobuf,
} from '@libp2p/crypto/keys'
import type { PrivateKey } from '@libp2p/interface'
import { base58 } from '@scure/base'

export const PUBLIC_KEY_BYTES = 32
/** An identity multihash of 36 bytes, holding the protobuf of an Ed25519 key of 32. */
const ID_PREFIX = Buffer.from('002408011220', 'hex')

/** A fresh private key, as bytes to store. */
export async function newIdentity(): Promise<Uint8Array> {
  return privateKeyToProtobuf(await generateKeyPair('Ed25519'))
}

/** A second identity for whoever has the first. Nobody else can tell that the two belong together. */
export async function derivedIdentity(identity: Uint8Array, purpose: string): Promise<Uint8Array> {
  const seed = hmacSha256(identity, `tacit/3 identity ${purpose}`)
  return privateKeyToProtobuf(await generateKeyPairFromSeed('Ed25519', seed))
}

export function privateKeyOf(identity: Uint8Array): PrivateKey {
  try {
    return privateKeyFromProtobuf(identity)
  } catch {
    throw new Error('The stored identity is not a private key')
  }
}

/** Only one spelling of an id passes, so ids can be compared as text. */
export function isPeerId(text: string): boolean {
  if (!/^12D3KooW[1-9A-HJ-NP-Za-km-z]{44}$/.test(text)) return false
  return ID_PREFIX.equals(base58.decode(text).subarray(0, -PUBLIC_KEY_BYTES))
}

export function publicKeyOfPeer(peer: string): Uint8Array {
  if (!isPeerId(peer)) throw new RangeError('Not a peer id')
  return base58.decode(peer).subarray(ID_PREFIX.length)
}

export function peerOfPublicKey(key: Uint8Array): string {
  return base58.encode(Buffer.concat([ID_PREFIX, key]))
}
