/** The outside of every stored file: a format version, then the data with a checksum or under a key. */
import { createCipheriv, createDecipheriv, createHash, hkdfSync, randomBytes } from 'node:crypto'
import * as z from 'zod'
import { FORMAT } from './store.ts'

const NONCE_BYTES = 12
const TAG_BYTES = 16

const formatSchema = z.object({ format: z.int().min(1) })
const contentSchema = z.union([
  z.object({ sha256: z.string(), data: z.unknown() }),
  z.object({ key: z.string(), encrypted: z.base64() }),
])

export type DecodedFile =
  | { state: 'whole'; data: unknown; encrypted: boolean }
  | { state: 'newer'; format: number }
  | { state: 'locked' }
  | { state: 'damaged' }

function checksumOf(json: string): string {
  return createHash('sha256').update(json).digest('hex')
}

function subkey(key: Uint8Array, purpose: string, length: number): Buffer {
  return Buffer.from(hkdfSync('sha256', key, '', `tacit store ${purpose}`, length))
}

/** Tells a wrong key from a damaged file, so that a whole file is never set aside. */
function keyName(key: Uint8Array): string {
  return subkey(key, 'name', 8).toString('hex')
}

/** Enough of a file to compare with its openings. */
export const OPENING_BYTES = 64

/** How `encodeFile` begins a file with that key, or with none, in each format so far. */
export function openingsFor(key?: Uint8Array): string[] {
  const kind = key ? `"key":"${keyName(key)}"` : '"sha256"'
  return Array.from({ length: FORMAT }, (_, index) => `{"format":${index + 1},${kind}`)
}

/** `name` is bound to an encrypted file, so that a mix-up of two shows as damage. */
export function encodeFile(name: string, data: unknown, key?: Uint8Array): string {
  const json = JSON.stringify(data)
  if (!key) return `{"format":${FORMAT},"sha256":"${checksumOf(json)}","data":${json}}\n`
  const nonce = randomBytes(NONCE_BYTES)
  const cipher = createCipheriv('aes-256-gcm', subkey(key, 'cipher', 32), nonce).setAAD(Buffer.from(name))
  const sealed = Buffer.concat([nonce, cipher.update(json), cipher.final(), cipher.getAuthTag()])
  return `${JSON.stringify({ format: FORMAT, key: keyName(key), encrypted: sealed.toString('base64') })}\n`
}

function decryptData(name: string, sealed: Buffer, key: Uint8Array): unknown {
  const nonce = sealed.subarray(0, NONCE_BYTES)
  const decipher = createDecipheriv('aes-256-gcm', subkey(key, 'cipher', 32), nonce, {
    authTagLength: TAG_BYTES,
  })
  decipher.setAAD(Buffer.from(name)).setAuthTag(sealed.subarray(-TAG_BYTES))
  const json = Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()])
  return JSON.parse(json.toString())
}

export function decodeFile(name: string, text: string, key?: Uint8Array): DecodedFile {
  try {
    const json: unknown = JSON.parse(text)
    const { format } = formatSchema.parse(json)
    if (format > FORMAT) return { state: 'newer', format }
    const content = contentSchema.parse(json)
    if ('sha256' in content) {
      const whole = checksumOf(JSON.stringify(content.data)) === content.sha256
      return whole ? { state: 'whole', data: content.data, encrypted: false } : { state: 'damaged' }
    }
    if (!key) return { state: 'locked' }
    try {
      return {
        state: 'whole',
        data: decryptData(name, Buffer.from(content.encrypted, 'base64'), key),
        encrypted: true,
      }
    } catch {
      return { state: content.key === keyName(key) ? 'damaged' : 'locked' }
    }
  } catch {
    return { state: 'damaged' }
  }
}
