/** Whether a folder takes writes now. It writes to find out, at most once in a few seconds. */
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { createAtomically, retryWhileInUse } from '../store/atomic.ts'

export type DiskState = 'ready' | 'full' | 'failing'

/** What a file or a folder takes at least. */
export const BLOCK_BYTES = 4_096
export const PROBE_MS = 5_000

export const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? 'unknown cause'
export const isOutOfRoom = (error: unknown): boolean => ['ENOSPC', 'EDQUOT'].includes(codeOf(error))

export class WriteProbe {
  private known: DiskState | undefined
  private timer: NodeJS.Timeout | undefined
  private bytes = BLOCK_BYTES

  constructor(private readonly folder: string) {}

  state(): DiskState {
    if (this.known) return this.known
    clearTimeout(this.timer)
    this.timer = setTimeout(() => (this.known = undefined), PROBE_MS).unref()
    return (this.known = this.probe())
  }

  /** A real write has failed, so the folder is not ready until it takes that many bytes. */
  failed(bytes: number): void {
    this.bytes = Math.max(this.bytes, bytes)
    this.known = undefined
  }

  private probe(): DiskState {
    const path = join(this.folder, 'probe')
    try {
      createAtomically(path, new Uint8Array(this.bytes))
      retryWhileInUse(() => rmSync(path))
      this.bytes = BLOCK_BYTES
      return 'ready'
    } catch (error) {
      return isOutOfRoom(error) ? 'full' : 'failing'
    }
  }
}
