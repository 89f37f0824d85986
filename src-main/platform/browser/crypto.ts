/**
 * The engine's cryptography in a browser. WebCrypto does what may be waited for, and modes.ts does AES. The rest is
 * from noble, which blinds each secret scalar before it multiplies by it.
 */
import { equalBytes } from '@noble/ciphers/utils.js'
import { ed25519 } from '@noble/curves/ed25519.js'
import { p256 } from '@noble/curves/nist.js'
import { hmac } from '@noble/hashes/hmac.js'
import { scrypt as nobleScrypt } from '@noble/hashes/scrypt.js'
import * as sha2 from '@noble/hashes/sha2.js'
import type { Cryptography, Data } from '../contract.ts'

export { aesBlocks, aesStream, openGcm, sealGcm } from './modes.ts'

/** The most that getRandomValues gives at once. */
const RANDOM_BYTES = 65_536
const ECDH = { name: 'ECDH', namedCurve: 'P-256' }

const encoder = new TextEncoder()
const bytesOf = (data: Data): Uint8Array => (typeof data === 'string' ? encoder.encode(data) : data)

export const randomBytes: Cryptography['randomBytes'] = (length) => {
  const bytes = new Uint8Array(length)
  for (let at = 0; at < length; at += RANDOM_BYTES)
    crypto.getRandomValues(bytes.subarray(at, at + RANDOM_BYTES))
  return Buffer.from(bytes.buffer)
}

export const sha256: Cryptography['sha256'] = (...parts) =>
  Buffer.from(parts.reduce((hash, part) => hash.update(bytesOf(part)), sha2.sha256.create()).digest())

export const sha512: Cryptography['sha512'] = (data) => Buffer.from(sha2.sha512(bytesOf(data)))

export const hmacSha256: Cryptography['hmacSha256'] = (key, data) =>
  Buffer.from(hmac(sha2.sha256, key, bytesOf(data)))

export const scrypt: Cryptography['scrypt'] = (password, salt) =>
  Buffer.from(nobleScrypt(password, salt, { N: 2 ** 14, r: 8, p: 1, dkLen: 32 }))

export const isSameSecret: Cryptography['isSameSecret'] = equalBytes

export const signingKey: Cryptography['signingKey'] = (seed) => ({
  publicKey: ed25519.getPublicKey(seed),
  sign: (message) => Buffer.from(ed25519.sign(message, seed)),
})

export const verifier: Cryptography['verifier'] = (publicKey) => (message, signature) =>
  ed25519.verify(signature, message, publicKey, { zip215: false })

export const newP256Key: Cryptography['newP256Key'] = () => {
  const scalar = Buffer.from(p256.utils.randomSecretKey())
  // For its own BASE, noble would first make a table that pays only over many keys.
  const base = p256.Point.fromAffine(p256.Point.BASE.toAffine())
  return { point: Buffer.from(base.multiply(p256.Point.Fn.fromBytes(scalar)).toBytes(false)), scalar }
}

export const wholePoint: Cryptography['wholePoint'] = (point) => {
  try {
    return Buffer.from(p256.Point.fromBytes(point).toBytes(false))
  } catch {
    return undefined
  }
}

export const newAgreement: Cryptography['newAgreement'] = async () => {
  const { publicKey, privateKey } = await crypto.subtle.generateKey(ECDH, false, ['deriveBits'])
  return {
    publicKey: new Uint8Array(await crypto.subtle.exportKey('raw', publicKey)),
    async secretWith(point) {
      const theirs = await crypto.subtle.importKey('raw', new Uint8Array(point), ECDH, false, [])
      return new Uint8Array(await crypto.subtle.deriveBits({ name: 'ECDH', public: theirs }, privateKey, 256))
    },
  }
}
