/** Main process: the one window. */
import { join } from 'node:path'
import { app, BrowserWindow, dialog, nativeTheme } from 'electron'
import type { ShellEvent } from '../../shared/shell.ts'
import type { Signal } from './channels.ts'
import { APP_URL } from './security.ts'

export const ICON = join(__dirname, 'icon.png')

export type Action = Extract<ShellEvent, { type: 'menu' }>['action']

export class AppWindow {
  private events: ShellEvent[] = []

  readonly native = new BrowserWindow({
    title: app.name,
    icon: ICON,
    width: 1200,
    height: 800,
    minWidth: 720,
    minHeight: 560,
    // The interface's own background, so that nothing flashes while it loads.
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#141917' : '#f6f3ec',
    webPreferences: {
      preload: join(__dirname, 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      webviewTag: false,
      spellcheck: false,
      devTools: !app.isPackaged,
    },
  })

  constructor() {
    this.native.webContents.on('render-process-gone', (_event, { reason }) => {
      if (reason !== 'clean-exit') void this.offerReload()
    })
  }

  load(): void {
    // Rejects if the user quits meanwhile.
    this.native.loadURL(APP_URL).catch(() => undefined)
  }

  show(): void {
    if (this.native.isDestroyed()) return
    if (this.native.isMinimized()) this.native.restore()
    this.native.show()
  }

  signal(signal: Signal, text?: string): void {
    if (!this.native.isDestroyed()) this.native.webContents.send(signal, text)
  }

  /** Brings the window forward, and holds the event until its page takes it. */
  tell(event: ShellEvent): void {
    this.events.push(event)
    this.signal('events-waiting')
    this.show()
  }

  /** In a text field, undo and redo are the field's own. All else that a menu offers is the page's. */
  async choose(action: Action): Promise<void> {
    const { webContents } = this.native
    // Running this also passes the click on as a gesture, without which a page may open no file picker.
    const typing = await webContents.executeJavaScript("document.activeElement?.matches(':read-write')", true)
    if (typing && (action === 'undo' || action === 'redo')) webContents[action]()
    else this.tell({ type: 'menu', action })
  }

  takeEvents(): ShellEvent[] {
    return this.events.splice(0)
  }

  private async offerReload(): Promise<void> {
    const { response } = await dialog.showMessageBox(this.native, {
      type: 'error',
      message: 'The window has stopped working.',
      detail: 'Your plans are kept, and a run that is under way goes on.',
      buttons: ['Reload', 'Quit'],
    })
    if (response === 0) this.load()
    else app.quit()
  }
}
