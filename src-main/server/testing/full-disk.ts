/** A full disk without root. full-disk-suite.ts holds it to a real one. */
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'

/** Until the returned function is called, no file in the folder can be written. They can be read, renamed and removed. */
export function fill(folder: string) {
  const { openSync } = fs
  fs.openSync = (path, flags, mode) => {
    if (flags === 'w' && String(path).startsWith(folder))
      throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' })
    return openSync(path, flags, mode)
  }
  syncBuiltinESMExports()
  return () => {
    fs.openSync = openSync
    syncBuiltinESMExports()
  }
}
