/** AES in the modes that the engine uses, over aes.ts. */
import { equalBytes } from '@noble/ciphers/utils.js'
import * as plain from '@noble/ciphers/aes.js'
import { ghash as plainGhash } from '@noble/ciphers/_polyval.js'
import type { Cryptography } from '../contract.ts'
import { hasKernels } from '../kernel.ts'
import * as vector from './aes.ts'

const BLOCK = 16

type Cipher = (blocks: Uint8Array) => Uint8Array

/** A browser without WebAssembly falls back on a library's tables. It can answer, and never holds. */
const { blockCipher, ghash }: Pick<typeof vector, 'blockCipher' | 'ghash'> = hasKernels()
  ? vector
  : {
      blockCipher: (key) => (blocks) => plain.ecb(key, { disablePadding: true }).encrypt(blocks),
      ghash: (key, parts) => parts.reduce((hash, part) => hash.update(part), plainGhash.create(key)).digest(),
    }

export const aesBlocks: Cryptography['aesBlocks'] = blockCipher

/** Encrypts blocks that begin with `nonce` and end in a count of 32 bits. */
function keystream(encrypt: Cipher, nonce: Uint8Array, first: number, bytes: number): Uint8Array {
  const counters = new Uint8Array(BLOCK * Math.ceil(bytes / BLOCK))
  const view = new DataView(counters.buffer)
  for (let at = 0; at < counters.length; at += BLOCK) {
    if (nonce.length > 0) counters.set(nonce, at)
    view.setUint32(at + 12, first + at / BLOCK)
  }
  return encrypt(counters)
}

export const aesStream: Cryptography['aesStream'] = (key) => {
  const encrypt = blockCipher(key)
  let position = 0
  return (length) => {
    if (position + length > BLOCK * 2 ** 32) throw new RangeError('The stream has run out')
    const skipped = position % BLOCK
    const stream = keystream(encrypt, new Uint8Array(0), (position - skipped) / BLOCK, skipped + length)
    position += length
    return skipped === 0 ? stream.subarray(0, length) : stream.slice(skipped, skipped + length)
  }
}

function xor(bytes: Uint8Array, stream: Uint8Array): Buffer {
  const sum = Buffer.from(bytes)
  for (let at = 0; at < sum.length; at++) sum[at] ^= stream[at]
  return sum
}

/** NIST SP 800-38D, 7.1: the tag of a ciphertext, and the way to it and back. */
function gcm(
  key: Uint8Array,
  nonce: Uint8Array,
  context: Uint8Array,
): { tagOf(ciphertext: Uint8Array): Buffer; crypt(bytes: Uint8Array): Buffer } {
  const encrypt = blockCipher(key)
  return {
    tagOf(ciphertext) {
      const lengths = new DataView(new ArrayBuffer(BLOCK))
      lengths.setBigUint64(0, BigInt(8 * context.length))
      lengths.setBigUint64(8, BigInt(8 * ciphertext.length))
      const hash = ghash(encrypt(new Uint8Array(BLOCK)), [
        context,
        ciphertext,
        new Uint8Array(lengths.buffer),
      ])
      return xor(hash, keystream(encrypt, nonce, 1, BLOCK))
    },
    crypt: (bytes) => xor(bytes, keystream(encrypt, nonce, 2, bytes.length)),
  }
}

export const sealGcm: Cryptography['sealGcm'] = (key, nonce, context, text) => {
  const { tagOf, crypt } = gcm(key, nonce, context)
  const ciphertext = crypt(text)
  return Buffer.concat([ciphertext, tagOf(ciphertext)])
}

export const openGcm: Cryptography['openGcm'] = (key, nonce, context, sealed) => {
  const { tagOf, crypt } = gcm(key, nonce, context)
  const ciphertext = sealed.subarray(0, -BLOCK)
  return equalBytes(tagOf(ciphertext), sealed.subarray(-BLOCK)) ? crypt(ciphertext) : undefined
}
