/**
 * Tells a trustee's own folder from a copy of it, also from one that was written over the folder itself. The stamp is
 * a hash of an empty file's number and time of birth, which no ordinary copy keeps both of. That file is replaced
 * before any count changes, so an older stamp names a file that is gone, or has been made anew.
 */
import { createHash, randomBytes } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { removeIfPossible, writeAtomically } from '../../store/atomic.ts'

const STAMP = 'stamp'
const WITNESS = 'witness-'

const newName = (): string => WITNESS + randomBytes(8).toString('hex')

export class Stamp {
  private witness: string | undefined
  /** Kept through failed tries, so that a full disk does not collect files. */
  private next = newName()

  /** With `key` in the hash, another trustee's folder counts as a copy too. */
  constructor(
    private readonly folder: string,
    private readonly key: Buffer,
  ) {
    const path = join(folder, STAMP)
    const stamp = existsSync(path) ? readFileSync(path, 'utf8') : undefined
    for (const name of readdirSync(folder).filter((each) => each.startsWith(WITNESS))) {
      if (this.hashOf(name) === stamp) this.witness = name
      else removeIfPossible(join(folder, name))
    }
  }

  get isOriginal(): boolean {
    return this.witness !== undefined
  }

  /** Makes every copy that there is by now an outdated one. After a crash the old stamp holds, or the new. */
  renew(): void {
    const witness = this.next
    writeFileSync(join(this.folder, witness), '', { mode: 0o600 })
    writeAtomically(join(this.folder, STAMP), this.hashOf(witness))
    if (this.witness) removeIfPossible(join(this.folder, this.witness))
    this.witness = witness
    this.next = newName()
  }

  private hashOf(witness: string): string {
    const { ino, birthtimeNs } = statSync(join(this.folder, witness), { bigint: true })
    return createHash('sha256').update(this.key).update(`${witness} ${ino} ${birthtimeNs}`).digest('hex')
  }
}
