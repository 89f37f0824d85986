/** Main process: what the desktop does for the page. */
import { spawn } from 'node:child_process'
import { rmSync } from 'node:fs'
import { mkdir, mkdtemp, writeFile } from 'node:fs/promises'
import { basename, extname, join } from 'node:path'
import { app, dialog, shell } from 'electron'
import { fileName } from '../../../shared/words/text.ts'
import { fileError } from '../../platform/node/files.ts'
import { safeLink } from './links.ts'
import type { AppWindow } from './window.ts'

/** The user picks the path: the page only suggests a name. */
export async function saveFile(window: AppWindow, name: string, text: string): Promise<boolean> {
  const extension = extname(name).slice(1)
  const { canceled, filePath } = await dialog.showSaveDialog(window.show(), {
    defaultPath: join(app.getPath('downloads'), name),
    filters: [{ name: extension === 'ics' ? 'Calendar' : 'Plan', extensions: [extension] }],
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  })
  if (canceled || !filePath) return false
  await writeFile(filePath, text).catch((error: unknown) => {
    throw fileError(filePath, error)
  })
  return true
}

export async function openLink(url: string): Promise<void> {
  await shell.openExternal(safeLink(url))
}

/** xdg-open may last as long as the program that it starts. One that is still running by now has found one. */
const OPENS_WITHIN_MS = 3_000

/** As `shell.openPath`, which on Linux either blocks until xdg-open ends or never says that it failed. */
function xdgOpen(path: string): Promise<string> {
  return new Promise((resolve) => {
    spawn('xdg-open', [path], { detached: true, stdio: 'ignore', env: { ...process.env, MM_NOTTTY: '1' } })
      .on('error', ({ message }) => resolve(message))
      .on('exit', (status) => resolve(status === 0 ? '' : `xdg-open ended with status ${status}`))
      .unref()
    setTimeout(resolve, OPENS_WITHIN_MS, '')
  })
}

const openedFolder = (): string => join(app.getPath('userData'), 'opened')

/** The other program reads the file when it likes, so it stays, unencrypted, until `forgetOpenedFiles`. */
export async function openCalendarFile(name: string, text: string): Promise<void> {
  // Some desktops choose the program by what a file holds, whatever its name.
  if (!text.startsWith('BEGIN:VCALENDAR')) throw new Error('That is not a calendar.')
  let path = openedFolder()
  try {
    await mkdir(path, { recursive: true, mode: 0o700 })
    path = join(await mkdtemp(join(path, 'ics-')), fileName(basename(name, '.ics'), 'ics'))
    await writeFile(path, text, { mode: 0o600 })
  } catch (error) {
    throw fileError(path, error)
  }
  const failure = await (process.platform === 'linux' ? xdgOpen(path) : shell.openPath(path))
  if (failure) throw new Error(`No program opened the calendar file: ${failure}`)
}

export function forgetOpenedFiles(): void {
  try {
    rmSync(openedFolder(), { recursive: true, force: true })
  } catch {
    // Windows keeps a file that another program has open. The next start tries again.
  }
}
