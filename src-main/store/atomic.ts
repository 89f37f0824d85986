/**
 * The one way in which Tacit writes a file. The libraries `atomically` and `write-file-atomic` take a short write for a
 * whole one, so on a full disk they replace the old file by a cut one and report nothing. Nor do they flush the folder.
 */
import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'

/** Ends the name of a file that is still being written. Whoever opens a folder removes those that a crash left. */
export const DRAFT = '.draft'
/** What Windows answers while an antivirus program or the indexer has a file open. */
const IN_USE = ['EPERM', 'EBUSY', 'EACCES']
/** About five seconds in all. */
const PAUSES_MS = [5, 10, 20, 40, 80, 160, 320, 640, 1280, 2560]

/** Runs a file operation, and on Windows runs it again while another program is in its way. */
export function retryWhileInUse<Value>(operation: () => Value): Value {
  for (const pause of process.platform === 'win32' ? PAUSES_MS : []) {
    try {
      return operation()
    } catch (error) {
      if (!IN_USE.includes((error as NodeJS.ErrnoException).code ?? '')) throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause)
    }
  }
  return operation()
}

function flushed(path: string, flags: string, write?: (file: number) => void): void {
  const file = retryWhileInUse(() => openSync(path, flags, 0o600))
  try {
    write?.(file)
    fsyncSync(file)
  } finally {
    closeSync(file)
  }
}

/** For a file that does no harm if it stays. */
export function removeIfPossible(path: string): void {
  try {
    rmSync(path, { force: true })
  } catch {
    // The next start removes it.
  }
}

/** Makes the names in a folder last. Windows cannot open a folder, and journals its changes by itself. */
export function flushFolder(folder: string): void {
  if (process.platform !== 'win32') flushed(folder, 'r')
}

/** After a crash the file is the old one or the new one. Once this returns, it is the new one. Owner only. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const draft = path + DRAFT
  try {
    flushed(draft, 'w', (file) => writeFileSync(file, content))
    retryWhileInUse(() => renameSync(draft, path))
  } catch (error) {
    removeIfPossible(draft)
    throw error
  }
  flushFolder(dirname(path))
}

/** For a file that is not there yet. If this throws it is still not there, so that what was refused is not found later. */
export function createAtomically(path: string, content: Uint8Array): void {
  try {
    writeAtomically(path, content)
  } catch (error) {
    removeIfPossible(path)
    throw error
  }
}
