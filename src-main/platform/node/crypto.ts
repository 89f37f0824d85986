/** The engine's cryptography, from OpenSSL. */
import * as crypto from 'node:crypto'
import type { Cryptography } from '../contract.ts'

const CURVE = 'prime256v1'
const TAG_BYTES = 16
const PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex')

export const randomBytes: Cryptography['randomBytes'] = (length) => crypto.randomBytes(length)

export const sha256: Cryptography['sha256'] = (...parts) =>
  parts.length === 1
    ? crypto.hash('sha256', parts[0], 'buffer')
    : parts.reduce((hash, part) => hash.update(part), crypto.createHash('sha256')).digest()

export const sha512: Cryptography['sha512'] = (data) => crypto.hash('sha512', data, 'buffer')

export const hmacSha256: Cryptography['hmacSha256'] = (key, data) =>
  crypto.createHmac('sha256', key).update(data).digest()

export const scrypt: Cryptography['scrypt'] = (password, salt) => crypto.scryptSync(password, salt, 32)

export const isSameSecret: Cryptography['isSameSecret'] = (one, other) => crypto.timingSafeEqual(one, other)

export const signingKey: Cryptography['signingKey'] = (seed) => {
  const der = Buffer.concat([PKCS8_PREFIX, seed])
  const key = crypto.createPrivateKey({ key: der, format: 'der', type: 'pkcs8' })
  const { x = '' } = crypto.createPublicKey(key).export({ format: 'jwk' })
  return { publicKey: Buffer.from(x, 'base64url'), sign: (message) => crypto.sign(null, message, key) }
}

export const verifier: Cryptography['verifier'] = (publicKey) => {
  const x = Buffer.from(publicKey).toString('base64url')
  const key = crypto.createPublicKey({ key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' })
  return (message, signature) => crypto.verify(null, message, key, signature)
}

const gcmFor = (key: Uint8Array): crypto.CipherGCMTypes => (key.length === 16 ? 'aes-128-gcm' : 'aes-256-gcm')

export const sealGcm: Cryptography['sealGcm'] = (key, nonce, context, text) => {
  const cipher = crypto.createCipheriv(gcmFor(key), key, nonce).setAAD(context)
  return Buffer.concat([cipher.update(text), cipher.final(), cipher.getAuthTag()])
}

export const openGcm: Cryptography['openGcm'] = (key, nonce, context, sealed) => {
  try {
    const decipher = crypto.createDecipheriv(gcmFor(key), key, nonce, { authTagLength: TAG_BYTES })
    decipher.setAAD(context).setAuthTag(sealed.subarray(-TAG_BYTES))
    return Buffer.concat([decipher.update(sealed.subarray(0, -TAG_BYTES)), decipher.final()])
  } catch {
    return undefined
  }
}

let zeros = new Uint8Array(0)

export const aesStream: Cryptography['aesStream'] = (key) => {
  const cipher = crypto.createCipheriv('aes-128-ctr', key, new Uint8Array(16))
  return (length) => {
    if (zeros.length < length) zeros = new Uint8Array(length)
    return cipher.update(zeros.subarray(0, length))
  }
}

export const aesBlocks: Cryptography['aesBlocks'] = (key) => {
  const cipher = crypto.createCipheriv('aes-128-ecb', key, null)
  return (blocks) => cipher.update(blocks)
}

export const newP256Key: Cryptography['newP256Key'] = () => {
  const pair = crypto.createECDH(CURVE)
  const point = pair.generateKeys()
  return { point, scalar: Buffer.from(pair.getPrivateKey('hex').padStart(64, '0'), 'hex') }
}

export const wholePoint: Cryptography['wholePoint'] = (point) => {
  try {
    const whole = crypto.ECDH.convertKey(point, CURVE, undefined, undefined, 'uncompressed') as Buffer
    return whole.length === 65 ? whole : undefined
  } catch {
    return undefined
  }
}

export const newAgreement: Cryptography['newAgreement'] = async () => {
  const pair = crypto.createECDH(CURVE)
  return { publicKey: pair.generateKeys(), secretWith: async (point) => pair.computeSecret(point) }
}
