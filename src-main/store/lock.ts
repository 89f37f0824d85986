/**
 * Keeps a home to one process. Each leaves a file named after itself and then looks for others, so two
 * that start at once cannot both go on, and a killed one blocks nobody.
 */
import { randomBytes } from 'node:crypto'
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { uptime } from 'node:os'
import { join } from 'node:path'
import { InputError } from '../../shared/errors.ts'

const LOCK = /^tacit-(\d+)-(\w+)-[0-9a-f]+\.lock$/
const UNKNOWN = 'x'

/** On Linux, when a live process began: this tells it from a later one with the same id. */
function birthOf(pid: number): string {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8')
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
    return fields[0] === 'Z' ? 'ended' : fields[19]
  } catch {
    return UNKNOWN
  }
}

function isHeld(path: string, pid: number, birth: string): boolean {
  try {
    // A process of another user cannot be signalled, and cannot have written here either.
    process.kill(pid, 0)
    return birth === UNKNOWN ? statSync(path).mtimeMs > Date.now() - uptime() * 1000 : birth === birthOf(pid)
  } catch {
    return false
  }
}

/** Returns the function that unlocks. */
export function lock(folder: string): () => void {
  const own = `tacit-${process.pid}-${birthOf(process.pid)}-${randomBytes(4).toString('hex')}.lock`
  const unlock = (): void => rmSync(join(folder, own), { force: true })
  writeFileSync(join(folder, own), '', { mode: 0o600 })
  for (const name of readdirSync(folder)) {
    const [, pid, birth] = LOCK.exec(name) ?? []
    if (!pid || name === own) continue
    if (isHeld(join(folder, name), Number(pid), birth)) {
      unlock()
      throw new InputError(
        `${folder} is in use by another Tacit (process ${pid}). Close that one, or use another --home`,
      )
    }
    rmSync(join(folder, name), { force: true })
  }
  return unlock
}
