/** What a browser tab can do for the interface. It has no menus, takes no links and knows no paths. */
import type { Shell, ShellEvent } from '../../shared/shell.ts'

const permission = (): NotificationPermission =>
  'Notification' in window ? Notification.permission : 'denied'

export function askToNotify(): void {
  if (permission() === 'default') void Notification.requestPermission()
}

export function browserShell(): Shell {
  const listeners = new Set<(event: ShellEvent) => void>()
  return {
    pathOf: () => undefined,
    async saveFile(name, text) {
      const type = name.endsWith('.ics') ? 'text/calendar' : 'application/json'
      const href = URL.createObjectURL(new Blob([text], { type }))
      Object.assign(document.createElement('a'), { href, download: name }).click()
      // The browser reads the blob later, and never says when.
      setTimeout(() => URL.revokeObjectURL(href), 60_000)
      return true
    },
    copy: (text) => navigator.clipboard.writeText(text),
    notify(id, title, body) {
      if (permission() !== 'granted') return
      new Notification(title, { body, tag: id }).onclick = () => {
        window.focus()
        for (const listener of listeners) listener({ type: 'show', id })
      }
    },
    subscribe(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
  }
}
