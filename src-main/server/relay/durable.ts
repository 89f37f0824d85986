import { closeSync, fsyncSync, openSync, renameSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { removeIfPossible, retryWhileInUse } from '../../store/atomic.ts'

/** Makes a new file, for the owner alone. After a crash it is whole or absent, and once this returns it is whole. */
export function writeDurably(path: string, bytes: Uint8Array): void {
  const draft = `${path}.draft`
  try {
    writeFileSync(draft, bytes, { mode: 0o600, flush: true })
    retryWhileInUse(() => renameSync(draft, path))
    flushFolder(dirname(path))
  } catch (error) {
    for (const file of [draft, path]) removeIfPossible(file)
    throw error
  }
}

export function flushFolder(folder: string): void {
  // Windows cannot open a folder, and journals its changes by itself.
  if (process.platform === 'win32') return
  const handle = openSync(folder, 'r')
  try {
    fsyncSync(handle)
  } finally {
    closeSync(handle)
  }
}
