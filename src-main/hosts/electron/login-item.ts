/** Main process: starting at login. Electron does this on macOS and Windows only. */
import { createHash } from 'node:crypto'
import { join, resolve } from 'node:path'
import { app, dialog } from 'electron'
import { messageOf } from '../../../shared/errors.ts'
import { IN_TRAY } from './arguments.ts'
import { hasAutostart, setAutostart } from './autostart.ts'

export interface LoginItem {
  isOn(): boolean
  set(on: boolean): void
}

function linux(home: string | undefined, again: string[]): LoginItem {
  const suffix = home ? `-${createHash('sha256').update(home).digest('hex').slice(0, 8)}` : ''
  const path = join(app.getPath('appData'), 'autostart', `tacit-desktop${suffix}.desktop`)
  // An AppImage's own files are mounted somewhere else at each start.
  const program = app.isPackaged ? (process.env.APPIMAGE ?? process.execPath) : process.execPath
  const script = app.isPackaged ? -1 : again.findIndex((argument) => !argument.startsWith('-'))
  const args = again.map((argument, index) => (index === script ? resolve(argument) : argument))
  const command = [program, ...args, ...(home ? ['--home', home] : []), IN_TRAY]
  return { isOn: () => hasAutostart(path), set: (on) => setAutostart(path, on ? command : undefined) }
}

const windows: LoginItem = {
  // Unlike `openAtLogin`, this is false once the user has switched the app off in Task Manager.
  isOn: () => app.getLoginItemSettings({ path: `"${process.execPath}"` }).executableWillLaunchAtLogin,
  set: (on) => app.setLoginItemSettings({ openAtLogin: on, path: `"${process.execPath}"`, args: [IN_TRAY] }),
}

const mac: LoginItem = {
  isOn: () => app.getLoginItemSettings().openAtLogin,
  set(on) {
    app.setLoginItemSettings({ openAtLogin: on })
    if (on && !mac.isOn())
      throw new Error('macOS has not allowed it. Allow Tacit in System Settings, under General, Login Items.')
  },
}

/** `home` is undefined for the usual one. `again` is the rest of this start's command line. */
export function loginItem(home: string | undefined, again: string[]): LoginItem | undefined {
  if (process.platform === 'linux') return linux(home, again)
  // These systems keep one item for an installed app, and macOS passes it no arguments.
  if (!app.isPackaged || home || again.length > 0) return undefined
  return process.platform === 'darwin' ? mac : windows
}

/** For a menu or a message box, which has nowhere to show a failure. */
export function setOrExplain(login: LoginItem, on: boolean): void {
  try {
    login.set(on)
  } catch (error) {
    dialog.showErrorBox('Starting at login could not be changed', messageOf(error))
  }
}

export const openedAtLogin = (): boolean =>
  process.platform === 'darwin' && app.getLoginItemSettings().wasOpenedAtLogin
