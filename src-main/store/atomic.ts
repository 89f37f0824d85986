import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'

function flushed(path: string, flags: string, write?: (file: number) => void): void {
  const file = openSync(path, flags, 0o600)
  try {
    write?.(file)
    fsyncSync(file)
  } finally {
    closeSync(file)
  }
}

/** After a crash the file is the old one or the new one. Once this returns, it is the new one. Owner only. */
export function writeAtomically(path: string, text: string): void {
  const draft = `${path}.draft`
  try {
    flushed(draft, 'w', (file) => writeFileSync(file, text))
    renameSync(draft, path)
  } catch (error) {
    rmSync(draft, { force: true })
    throw error
  }
  // Windows cannot open a folder, and journals the rename by itself.
  if (process.platform !== 'win32') flushed(dirname(path), 'r')
}
