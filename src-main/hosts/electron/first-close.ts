/** Main process: the first time that closing the window leaves the app running, it says so. */
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { app, dialog, type BrowserWindow } from 'electron'
import type { Pending } from '../../../shared/words/news.ts'
import { setOrExplain, type LoginItem } from './login-item.ts'

const marker = (): string => join(app.getPath('userData'), 'tray-explained')

export const isExplained = (): boolean => existsSync(marker())

/** Then closes the window, or quits. */
export async function explainTray(
  window: BrowserWindow,
  plans: Pending[],
  login: LoginItem | undefined,
): Promise<void> {
  const why = plans.some(({ needed }) => needed)
    ? 'A plan cannot go on without this app.'
    : 'It will tell you when a plan has news. You can also quit, and see the news when you next open Tacit.'
  // GNOME has no tray without an extension.
  const back =
    process.platform === 'linux' ? ' If you see no icon, open Tacit as usual to get back to it.' : ''
  const offer = login && !login.isOn()
  const { response, checkboxChecked } = await dialog.showMessageBox(window, {
    type: 'info',
    message: `Tacit keeps running in the ${process.platform === 'darwin' ? 'menu bar' : 'tray'}.`,
    detail: `${why} The icon's menu says what is pending.${back}`,
    buttons: ['Keep Running', 'Quit'],
    defaultId: 0,
    cancelId: 0,
    noLink: true,
    ...(offer && { checkboxLabel: 'Start Tacit when I log in' }),
  })
  try {
    writeFileSync(marker(), '')
  } catch {
    // It says so again next time.
  }
  if (offer && checkboxChecked) setOrExplain(login, true)
  if (response === 1) app.quit()
  else if (!window.isDestroyed()) window.destroy()
}
