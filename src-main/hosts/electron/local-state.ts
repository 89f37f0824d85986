/**
 * On Windows, safeStorage encrypts under a master key that Chromium keeps in the file "Local State", and first
 * saves some ten seconds after the app starts. Whatever was encrypted before that is lost if the app is killed.
 */
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

const LOOK_EVERY_MS = 200

export const hasMasterKey = (folder: string): Promise<boolean> =>
  readFile(join(folder, 'Local State'), 'utf8')
    .then((text) => Boolean(JSON.parse(text).os_crypt?.encrypted_key))
    .catch(() => false)

/** False if the key is still not on disk after that time. */
export async function waitForMasterKey(folder: string, withinMs: number): Promise<boolean> {
  for (let waited = 0; !(await hasMasterKey(folder)); waited += LOOK_EVERY_MS) {
    if (waited >= withinMs) return false
    await sleep(LOOK_EVERY_MS)
  }
  return true
}
