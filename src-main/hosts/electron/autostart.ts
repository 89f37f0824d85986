/** Starting at login on Linux, by an entry as freedesktop.org's Autostart and Desktop Entry specifications have it. */
import { mkdirSync, readFileSync, rmSync } from 'node:fs'
import { dirname } from 'node:path'
import { fileError } from '../../platform/node/files.ts'
import { writeAtomically } from '../../store/atomic.ts'

/** Quoted for the Exec key, and then escaped as any string value is. */
const execArgument = (argument: string): string =>
  `"${argument.replace(/["`$\\]/g, '\\$&').replaceAll('%', '%%')}"`
    .replaceAll('\\', '\\\\')
    .replaceAll('\n', '\\n')
    .replaceAll('\r', '\\r')

/** How the desktops' own settings switch an entry off. */
const SWITCHED_OFF = /^(Hidden\s*=\s*true|X-GNOME-Autostart-enabled\s*=\s*false)\s*$/m

export function hasAutostart(path: string): boolean {
  try {
    return !SWITCHED_OFF.test(readFileSync(path, 'utf8'))
  } catch {
    // The desktop cannot read it either.
    return false
  }
}

/** Without a command, removes the entry. */
export function setAutostart(path: string, command: string[] | undefined): void {
  try {
    if (!command) return rmSync(path, { force: true })
    mkdirSync(dirname(path), { recursive: true })
    const exec = command.map(execArgument).join(' ')
    writeAtomically(path, `[Desktop Entry]\nType=Application\nName=Tacit\nIcon=tacit-desktop\nExec=${exec}\n`)
  } catch (error) {
    throw fileError(path, error)
  }
}
