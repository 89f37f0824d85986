import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { scratch } from '../../../test/tacit.ts'
import { storageKey } from './storage-key.ts'

/** Hands out numbered tickets for the secrets that it keeps. */
function keychain() {
  const secrets: string[] = []
  return {
    wrap: async (secret) => Buffer.from([secrets.push(secret) - 1]),
    unwrap: async ([ticket]) => ({ secret: secrets[ticket], stale: false }),
  }
}
const keyFile = () => join(scratch(), 'storage-key.json')

test('makes a random key once, and stores it wrapped, versioned and private', async () => {
  const [path, system] = [keyFile(), keychain()]
  const key = await storageKey(path, system)
  expect(key).toHaveLength(32)
  expect(await storageKey(path, system)).toEqual(key)
  expect(await storageKey(keyFile(), system)).not.toEqual(key)
  expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual({ version: 1, wrapped: 'AA==' })
  if (process.platform !== 'win32') expect(statSync(path).mode & 0o777).toBe(0o600)
})

test('gives no key and writes nothing where the system cannot keep one', async () => {
  const path = keyFile()
  for (const wrap of [async () => undefined, () => Promise.reject(new Error('denied'))])
    expect(await storageKey(path, { ...keychain(), wrap })).toBeUndefined()
  expect(readdirSync(dirname(path))).toEqual([])
})

test('a locked keychain is reported, and the same key comes back once it opens', async () => {
  const [path, system] = [keyFile(), keychain()]
  const key = await storageKey(path, system)
  const locked = { ...system, unwrap: () => Promise.reject(new Error('locked')) }
  await expect(storageKey(path, locked)).rejects.toThrow(/Unlock the keychain/)
  expect(await storageKey(path, system)).toEqual(key)
})

test('wraps the same key again when the keychain asks', async () => {
  const [path, system] = [keyFile(), keychain()]
  const key = await storageKey(path, system)
  await storageKey(path, {
    ...system,
    unwrap: async (ticket) => ({ ...(await system.unwrap(ticket)), stale: true }),
  })
  expect(JSON.parse(readFileSync(path, 'utf8')).wrapped).toBe('AQ==')
  expect(await storageKey(path, system)).toEqual(key)
})

test.each([
  ['', /damaged/],
  ['{"version":1}', /damaged/],
  ['{"version":2,"keys":[]}', /newer Tacit/],
])('refuses the file %j untouched', async (text, message) => {
  const path = keyFile()
  writeFileSync(path, text)
  await expect(storageKey(path, keychain())).rejects.toThrow(message)
  expect(readFileSync(path, 'utf8')).toBe(text)
})
