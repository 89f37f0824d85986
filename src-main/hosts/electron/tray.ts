/** Main process: the icon in the tray, whose menu says what the app is running for. */
import { join } from 'node:path'
import { app, Menu, Tray, type MenuItemConstructorOptions as Item } from 'electron'
import type { Pending } from '../../../shared/words/news.ts'
import { printable } from '../../../shared/words/text.ts'
import { setOrExplain, type LoginItem } from './login-item.ts'
import type { AppWindow } from './window.ts'

export type Line = Pick<Pending, 'title' | 'text'> & { id?: string }

const MOST_LINES = 10
const LINE: Item = { type: 'separator' }
/** macOS recolours an image of this name to suit the menu bar. Electron finds the "@2x" files beside them. */
const IMAGE = join(__dirname, process.platform === 'darwin' ? 'trayTemplate.png' : 'tray.png')

function clipped(text: string, length: number): string {
  const letters = [...printable(text)]
  return letters.length > length ? `${letters.slice(0, length - 1).join('')}…` : letters.join('')
}

/** Titles and names come from other people, and in a menu "&" marks a shortcut. */
const labelOf = ({ title, text }: Line): string =>
  `${clipped(title, 40)}: ${clipped(text, 100)}`.replaceAll('&', '&&')

export class AppTray {
  private native?: Tray
  private shown?: string

  constructor(
    private readonly window: AppWindow,
    private readonly login: LoginItem | undefined,
  ) {}

  show(lines: Line[]): void {
    const tray = this.icon()
    const startsAtLogin = this.login?.isOn()
    // A new menu closes the one that is open.
    const shown = JSON.stringify([lines, startsAtLogin])
    if (shown === this.shown) return
    this.shown = shown

    const plans: Item[] = lines.slice(0, MOST_LINES).map((line) => ({
      label: labelOf(line),
      click: () => this.window.showPlan(line.id),
    }))
    if (lines.length > MOST_LINES)
      plans.push({ label: `${lines.length - MOST_LINES} more…`, click: () => this.window.show() })
    if (lines.length === 0) plans.push({ label: 'Nothing is pending', enabled: false })
    const login: Item = {
      label: 'Start at Login',
      type: 'checkbox',
      checked: startsAtLogin,
      visible: startsAtLogin !== undefined,
      click: ({ checked }) => {
        if (this.login) setOrExplain(this.login, checked)
        this.shown = undefined
        this.show(lines)
      },
    }
    tray.setToolTip(lines.length > 0 ? `${app.name}: ${lines.length} pending` : app.name)
    // On Linux a menu changes only when it is set again.
    tray.setContextMenu(
      Menu.buildFromTemplate([
        { label: 'Open Tacit', click: () => this.window.show() },
        LINE,
        ...plans,
        LINE,
        login,
        { label: 'Quit Tacit', click: () => app.quit() },
      ]),
    )
  }

  /** Windows only. */
  balloon(id: string | undefined, title: string, content: string): void {
    const tray = this.icon()
    tray.removeAllListeners('balloon-click').once('balloon-click', () => this.window.showPlan(id))
    tray.displayBalloon({ title, content, respectQuietTime: true })
  }

  hide(): void {
    this.native?.destroy()
    this.native = this.shown = undefined
  }

  private icon(): Tray {
    if (this.native) return this.native
    this.native = new Tray(IMAGE)
    // On macOS a click opens the menu.
    if (process.platform !== 'darwin') this.native.on('click', () => this.window.show())
    return this.native
  }
}
