/** Main process: the one window. Closed, it is destroyed, so that an app in the tray runs no page. */
import { EventEmitter } from 'node:events'
import { join } from 'node:path'
import { app, BrowserWindow, dialog, nativeTheme } from 'electron'
import type { ShellEvent } from '../../../shared/api/shell.ts'
import type { Signal } from './channels.ts'
import { APP_URL } from './security.ts'

export const ICON = join(__dirname, 'icon.png')

export type Action = Extract<ShellEvent, { type: 'menu' }>['action']

export class AppWindow extends EventEmitter<{ opened: [BrowserWindow] }> {
  private events: ShellEvent[] = []
  private last?: BrowserWindow
  private bounds: Partial<Electron.Rectangle> = { width: 1200, height: 800 }

  /** Undefined while it is closed. */
  get native(): BrowserWindow | undefined {
    return this.last?.isDestroyed() ? undefined : this.last
  }

  /** Opens it, or brings it forward. */
  show(): BrowserWindow {
    const native = this.native ?? this.open()
    if (native.isMinimized()) native.restore()
    native.show()
    return native
  }

  signal(signal: Signal, text?: string): void {
    const contents = this.native?.webContents
    if (contents && !contents.isDestroyed()) contents.send(signal, text)
  }

  /** Brings the window forward, and holds the event until its page takes it. */
  tell(event: ShellEvent): void {
    this.events.push(event)
    this.signal('events-waiting')
    this.show()
  }

  showPlan(id: string | undefined): void {
    if (id === undefined) this.show()
    else this.tell({ type: 'show', id })
  }

  /** In a text field, undo and redo are the field's own. All else that a menu offers is the page's. */
  async choose(action: Action): Promise<void> {
    const editing = action === 'undo' || action === 'redo'
    // On macOS the menus outlive the window.
    if (editing && !this.native) return
    const { webContents } = this.show()
    // Running this also passes the click on as a gesture, without which a page may open no file picker.
    const typing = await webContents.executeJavaScript("document.activeElement?.matches(':read-write')", true)
    if (typing && editing) webContents[action]()
    else this.tell({ type: 'menu', action })
  }

  takeEvents(): ShellEvent[] {
    return this.events.splice(0)
  }

  private open(): BrowserWindow {
    const native = new BrowserWindow({
      title: app.name,
      icon: ICON,
      ...this.bounds,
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
    this.last = native
    native.on('close', () => {
      // Not its position, which may be on a screen that is gone by the next time.
      const { width, height } = native.getNormalBounds()
      this.bounds = { width, height }
    })
    native.webContents.on('render-process-gone', (_event, { reason }) => {
      if (reason !== 'clean-exit') void offerReload(native)
    })
    this.emit('opened', native)
    loadInterface(native)
    return native
  }
}

function loadInterface(native: BrowserWindow): void {
  // Rejects if the user closes it meanwhile.
  native.loadURL(APP_URL).catch(() => undefined)
}

async function offerReload(native: BrowserWindow): Promise<void> {
  const { response } = await dialog.showMessageBox(native, {
    type: 'error',
    message: 'The window has stopped working.',
    detail: 'Your plans are kept, and a run that is under way goes on.',
    buttons: ['Reload', 'Quit'],
  })
  if (response === 0) loadInterface(native)
  else app.quit()
}
