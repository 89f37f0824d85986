/** Main process: the system's notifications. */
import { app, Notification } from 'electron'
import { printable } from '../../../shared/words/text.ts'
import type { AppTray } from './tray.ts'
import { ICON, type AppWindow } from './window.ts'

/** Linux desktops read a body as markup, and names come from other people. */
function plain(body: string): string {
  if (process.platform !== 'linux') return body
  return body.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
}

export class Notifications {
  /** By plan. A notification that nothing refers to is collected, and then its click is lost. */
  private readonly shown = new Map<string | undefined, Notification>()

  constructor(
    private readonly window: AppWindow,
    private readonly tray: AppTray,
  ) {}

  /** Replaces the last one about the same plan. */
  show(id: string | undefined, title: string, body: string): void {
    ;[title, body] = [title, body].map(printable)
    // On Windows, any use of Notification has Electron put a shortcut to its own binary in the Start menu.
    if (process.platform === 'win32' && !app.isPackaged) return this.tray.balloon(id, title, body)
    if (!Notification.isSupported()) return this.flash()
    // macOS shows the app's icon by itself.
    const icon = process.platform === 'darwin' ? {} : { icon: ICON }
    const notification = new Notification({ title, body: plain(body), ...icon })
    notification.on('click', () => this.window.showPlan(id))
    // macOS shows none for an app that is not signed.
    notification.on('failed', () => this.flash())
    this.withdraw(id)
    this.shown.set(id, notification)
    notification.show()
  }

  withdraw(id: string | undefined): void {
    this.shown.get(id)?.close()
    this.shown.delete(id)
  }

  private flash(): void {
    const { native } = this.window
    if (native) native.flashFrame(!native.isFocused())
    else app.dock?.bounce()
  }
}
