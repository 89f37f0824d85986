/**
 * Keeps a home to one process. Each leaves a file named after itself and then looks for others, so two
 * that start at once cannot both go on, and a killed one blocks nobody. A lock needs no refreshing,
 * so it outlasts sleep and a long search.
 */
import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { uptime } from 'node:os'
import { join } from 'node:path'
import { InputError } from '../../shared/errors.ts'
import { removeIfPossible, retryWhileInUse } from './atomic.ts'

const LOCK = /^tacit-(\d+)-(\w+)-[0-9a-f]+\.lock$/
const UNKNOWN = 'x'
/** Some file systems keep times to two seconds. */
const ROUNDING_MS = 2_000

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

function outputOf(program: string, ...args: string[]): string {
  const env = { ...process.env, TZ: 'UTC', LC_ALL: 'C' }
  return String(
    execFileSync(program, args, { env, stdio: 'pipe', timeout: 15_000, windowsHide: true }),
  ).trim()
}

/** Elsewhere, the instant at which it began, or NaN. This is slow, but only a lock with a live id leads here. */
function startInstantOf(pid: number): number {
  try {
    if (process.platform !== 'win32')
      return Date.parse(`${outputOf('/bin/ps', '-o', 'lstart=', '-p', `${pid}`)} UTC`)
    const shell = join(
      process.env.SystemRoot ?? 'C:\\Windows',
      'System32/WindowsPowerShell/v1.0/powershell.exe',
    )
    const script = `(Get-Process -Id ${pid}).StartTime.ToUniversalTime().ToString('o')`
    return Date.parse(outputOf(shell, '-NoProfile', '-NonInteractive', '-Command', script))
  } catch {
    return NaN
  }
}

function isHeld(path: string, pid: number, birth: string): boolean {
  try {
    // A process of another user cannot be signalled, and cannot have written here either.
    process.kill(pid, 0)
    if (birth !== UNKNOWN) return birth === birthOf(pid)
    const start = startInstantOf(pid)
    // The last boot says less: Windows counts its uptime on through a shutdown with Fast Startup.
    const earliest = Number.isNaN(start) ? Date.now() - uptime() * 1000 : start
    return statSync(path).mtimeMs > earliest - ROUNDING_MS
  } catch {
    return false
  }
}

/** Returns the function that unlocks. */
export function lock(folder: string): () => void {
  const own = join(
    folder,
    `tacit-${process.pid}-${birthOf(process.pid)}-${randomBytes(4).toString('hex')}.lock`,
  )
  const unlock = (): void => removeIfPossible(own)
  writeFileSync(own, '', { mode: 0o600 })
  // A file server would date it by its own clock.
  retryWhileInUse(() => utimesSync(own, new Date(), new Date()))
  for (const name of readdirSync(folder)) {
    const [, pid, birth] = LOCK.exec(name) ?? []
    const path = join(folder, name)
    if (!pid || path === own) continue
    if (isHeld(path, Number(pid), birth)) {
      unlock()
      throw new InputError(
        `${folder} is in use by another Tacit (process ${pid}). Close that one, or use another --home` +
          (birth === UNKNOWN ? `. If no other Tacit is running, delete ${name} there` : ''),
      )
    }
    removeIfPossible(path)
  }
  return unlock
}
