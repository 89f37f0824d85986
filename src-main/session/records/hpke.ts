/**
 * HPKE (RFC 9180) in base mode, with DHKEM(P-256, HKDF-SHA256), HKDF-SHA256 and AES-128-GCM. Who sealed a text is
 * shown by the signed record around it; the context names that writer, so nobody can pass off another's as their own.
 */
import { Aes128Gcm, CipherSuite, DhkemP256HkdfSha256, HkdfSha256 } from '@hpke/core'
import { newP256Key } from '#platform/crypto'
import { memoize } from '../../../shared/memoize.ts'

const POINT_BYTES = 65

export const suite = new CipherSuite({
  kem: new DhkemP256HkdfSha256(),
  kdf: new HkdfSha256(),
  aead: new Aes128Gcm(),
})

/** In base64. A participant makes one for each plan, and erases the private half when the plan is over. */
export interface KeyPair {
  public: string
  private?: string
}

export function newKeyPair(): KeyPair {
  const { point, scalar } = newP256Key()
  return { public: point.toString('base64'), private: scalar.toString('base64') }
}

const imported = memoize(async (keys: KeyPair) => ({
  publicKey: await suite.kem.deserializePublicKey(Buffer.from(keys.public, 'base64')),
  privateKey: await suite.kem.deserializePrivateKey(Buffer.from(keys.private ?? '', 'base64')),
}))

/** Returns the encapsulated key, then the ciphertext. */
export async function seal(
  to: string,
  info: Uint8Array,
  text: Uint8Array,
  aad?: Uint8Array,
): Promise<Buffer> {
  const recipientPublicKey = await suite.kem.deserializePublicKey(Buffer.from(to, 'base64'))
  const { enc, ct } = await suite.seal({ recipientPublicKey, info }, text, aad)
  return Buffer.concat([new Uint8Array(enc), new Uint8Array(ct)])
}

/** Undefined unless it was sealed to these keys, in this context. */
export async function unseal(
  keys: KeyPair,
  info: Uint8Array,
  sealed: Uint8Array,
  aad?: Uint8Array,
): Promise<Buffer | undefined> {
  try {
    const enc = sealed.subarray(0, POINT_BYTES)
    const text = sealed.subarray(POINT_BYTES)
    return Buffer.from(await suite.open({ recipientKey: await imported(keys), enc, info }, text, aad))
  } catch {
    return undefined
  }
}
