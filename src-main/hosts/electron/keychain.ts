/** Main process: safeStorage, in the forms that old and new Electrons have. */
import { app, BrowserWindow, dialog, safeStorage } from 'electron'
import { hasMasterKey, waitForMasterKey } from './local-state.ts'
import type { Keychain } from './storage-key.ts'

/** On Linux, Chromium starts with this whatever it encrypted under the password in its own source. */
const PUBLIC_PASSWORD_TAG = 'v10'

/** The blocking calls are deprecated where the others exist. */
const modern = typeof safeStorage.encryptStringAsync === 'function'

const MASTER_KEY_WITHIN_MS = 30_000

/** Windows only, and slow only at a home's first start. */
async function isMasterKeySaved(): Promise<boolean> {
  const folder = app.getPath('sessionData')
  if (await hasMasterKey(folder)) return true
  const over = new AbortController()
  const message = 'Tacit is setting up encryption. This takes about ten seconds, and happens only once.'
  for (const window of BrowserWindow.getAllWindows())
    void dialog.showMessageBox(window, { message, signal: over.signal })
  return waitForMasterKey(folder, MASTER_KEY_WITHIN_MS).finally(() => over.abort())
}

export const keychain: Keychain = {
  async wrap(secret) {
    const linux = process.platform === 'linux'
    if (linux && safeStorage.getSelectedStorageBackend() === 'basic_text') return undefined
    if (!(modern ? await safeStorage.isAsyncEncryptionAvailable() : safeStorage.isEncryptionAvailable()))
      return undefined
    const wrapped = modern ? await safeStorage.encryptStringAsync(secret) : safeStorage.encryptString(secret)
    if (process.platform === 'win32' && !(await isMasterKeySaved())) return undefined
    return linux && wrapped.toString('latin1').startsWith(PUBLIC_PASSWORD_TAG) ? undefined : wrapped
  },
  async unwrap(wrapped) {
    if (!modern) return { secret: safeStorage.decryptString(wrapped), stale: false }
    const { result, shouldReEncrypt } = await safeStorage.decryptStringAsync(wrapped)
    return { secret: result, stale: shouldReEncrypt }
  },
}
