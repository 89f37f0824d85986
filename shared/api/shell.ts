/** What the window around the interface does for it: Electron's preload, or a browser tab. */
import type { Api } from './api.ts'

type MenuAction =
  'home' | 'new-plan' | 'open-plan' | 'join' | 'settings' | 'help-guide' | 'help-relay' | 'undo' | 'redo'

export type ShellEvent =
  /** The system opened an invitation, as a tacit:// or an https: link. */
  | { type: 'link'; link: string }
  | { type: 'menu'; action: MenuAction }
  /** A notification was clicked. */
  | { type: 'show'; id: string }

/** The longest address that Windows passes on to another program. */
export const WINDOWS_LINK_LENGTH = 2_081

export interface Shell {
  /** Where a picked or dropped file lives, if the host can tell. */
  pathOf(file: File): string | undefined
  /** Offers text as a file. Resolves to false if the user declined. */
  saveFile(name: string, text: string): Promise<boolean>
  copy(text: string): Promise<void>
  /** Opens an https: or mailto: address in the default program. Rejects any other. */
  openLink(url: string): Promise<void>
  /** Opens an .ics in the default program. Rejects if there is none, and then `saveFile` is the way. */
  openCalendarFile(name: string, text: string): Promise<void>
  /** Undefined where the app cannot be started at login. */
  startsAtLogin(): Promise<boolean | undefined>
  /** Started that way, the app stays in the tray. Rejects with what to do if the system refuses. */
  setStartsAtLogin(on: boolean): Promise<void>
  /** Events from before the first subscription are held for it. */
  subscribe(listener: (event: ShellEvent) => void): () => void
}

/** What the interface must know where it is a guest's page, and not the app. */
export interface InPage {
  /** Who serves the page. */
  host: string
  /** Whether the browser is expected to keep the plan once this window is closed. */
  durable: boolean
  /** Erases the plan from this browser, and tells nobody. With `reopen`, the link is then opened afresh. */
  forget(reopen?: boolean): void
}

export interface Host {
  api: Api
  shell: Shell
  page?: InPage
}
