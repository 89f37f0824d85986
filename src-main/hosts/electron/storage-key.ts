/** The random key that encrypts stored files. On disk it is wrapped by the system's keychain. */
import { randomBytes } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import * as z from 'zod'
import { THIS_VERSION } from '../../../shared/version.ts'
import { fileError } from '../../platform/node/files.ts'
import { writeAtomically } from '../../store/atomic.ts'

export interface Keychain {
  /** Undefined where the system offers no real encryption. */
  wrap(secret: string): Promise<Buffer | undefined>
  /** `stale` asks for the secret to be wrapped again, under the keychain's newer key. */
  unwrap(wrapped: Buffer): Promise<{ secret: string; stale: boolean }>
}

const VERSION = 1
const KEY_BYTES = 32
const fileSchema = z.object({ version: z.int().min(1), wrapped: z.unknown().optional() })

async function save(path: string, key: Buffer, keychain: Keychain): Promise<boolean> {
  const wrapped = await keychain.wrap(key.toString('hex')).catch(() => undefined)
  if (!wrapped) return false
  writeAtomically(path, JSON.stringify({ version: VERSION, wrapped: wrapped.toString('base64') }))
  return true
}

function wrappedIn(path: string, text: string): Buffer {
  let file: z.output<typeof fileSchema> | undefined
  try {
    file = fileSchema.parse(JSON.parse(text))
  } catch {
    // Reported below.
  }
  if (file && file.version > VERSION)
    throw new Error(`${path} was written by a newer Tacit. Update to open it. ${THIS_VERSION}`)
  if (typeof file?.wrapped !== 'string')
    throw new Error(`${path} holds the key to your plans and is damaged. Restore it from a backup.`)
  return Buffer.from(file.wrapped, 'base64')
}

/**
 * Undefined if there is no key and the system cannot keep one. A key that cannot be had now is an
 * error and is never replaced: the keychain may only be locked, and a new key would lose every plan.
 */
export async function storageKey(path: string, keychain: Keychain): Promise<Uint8Array | undefined> {
  const text = await readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw fileError(path, error)
  })
  if (text === undefined) {
    const key = randomBytes(KEY_BYTES)
    return (await save(path, key, keychain)) ? key : undefined
  }

  const found = await keychain.unwrap(wrappedIn(path, text)).catch(() => undefined)
  const key = Buffer.from(found?.secret ?? '', 'hex')
  if (key.length !== KEY_BYTES)
    throw new Error(
      `Your plans are encrypted, and the system's keychain did not unlock their key (${path}). ` +
        'Unlock the keychain or let Tacit use it, then quit Tacit and open it again. Nothing was changed.',
    )
  if (found?.stale) await save(path, key, keychain)
  return key
}
