/** The folders in which a story's people have their homes. */
import fs, { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const { fsyncSync } = fs

/** By file name. */
export type Backup = Map<string, Buffer>

const documentsIn = (folder: string) => readdirSync(folder).filter((file) => !file.endsWith('.lock'))

export function backUp(folder: string): Backup {
  return new Map(documentsIn(folder).map((file) => [file, readFileSync(join(folder, file))]))
}

export function restore(folder: string, backup: Backup) {
  for (const file of documentsIn(folder)) rmSync(join(folder, file))
  for (const [file, bytes] of backup) writeFileSync(join(folder, file), bytes)
}

export class Disk {
  private readonly root = mkdtempSync(join(tmpdir(), 'tacit-'))
  private folders = 0

  /** A story kills apps and never cuts the power, so it need not wait for flushes. atomic.test.ts tries those. */
  constructor() {
    fs.fsyncSync = () => {}
    syncBuiltinESMExports()
  }

  newFolder() {
    const folder = join(this.root, `${this.folders++}`)
    mkdirSync(folder)
    return folder
  }

  erase() {
    fs.fsyncSync = fsyncSync
    syncBuiltinESMExports()
    rmSync(this.root, { recursive: true, force: true, maxRetries: 3 })
  }
}
