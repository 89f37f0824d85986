/** What the window around the interface does for it: Electron's preload, or a browser tab. */
import type { Api } from './api.ts'

export type ShellEvent =
  /** The system opened a tacit:// link. */
  | { type: 'link'; link: string }
  | { type: 'menu'; action: 'home' | 'new-plan' | 'open-plan' | 'join' | 'settings' | 'undo' | 'redo' }
  /** A notification was clicked. */
  | { type: 'show'; id: string }

export interface Shell {
  /** Where a picked or dropped file lives, if the host can tell. */
  pathOf(file: File): string | undefined
  /** Offers text as a file. Resolves to false if the user declined. */
  saveFile(name: string, text: string): Promise<boolean>
  copy(text: string): Promise<void>
  /** A desktop notification about a plan. */
  notify(id: string, title: string, body: string): void
  /** Events from before the first subscription are held for it. */
  subscribe(listener: (event: ShellEvent) => void): () => void
}

export interface Host {
  api: Api
  shell: Shell
}
