/** What a browser tab can do for the interface. It has no menus, takes no links and knows no paths. */
import type { Api } from '../../shared/api/api.ts'
import { news } from '../../shared/words/news.ts'
import type { Shell, ShellEvent } from '../../shared/api/shell.ts'
import type { PlanView } from '../../shared/api/views.ts'

const permission = (): NotificationPermission =>
  'Notification' in window ? Notification.permission : 'denied'

export function askToNotify(): void {
  if (permission() === 'default') void Notification.requestPermission()
}

async function saveFile(name: string, text: string): Promise<boolean> {
  const type = name.endsWith('.ics') ? 'text/calendar' : 'application/json'
  const href = URL.createObjectURL(new Blob([text], { type }))
  Object.assign(document.createElement('a'), { href, download: name }).click()
  // The browser reads the blob later, and never says when.
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
  return true
}

async function openLink(url: string): Promise<void> {
  if (!/^(https|mailto):/i.test(url)) throw new Error('Tacit opens only https: and mailto: addresses.')
  // In this tab, even a mailto: address would close the socket to the engine.
  window.open(url, '_blank', 'noreferrer')
}

const needsDesktop = (): Promise<never> => Promise.reject(new Error('That needs the desktop app.'))

/** Notifies of a result, and of other news while the tab is not looked at. `show` is for a click on one. */
async function notifyOfNews(api: Api, show: (id: string) => void): Promise<void> {
  const known = new Map<string, PlanView>()
  api.subscribe((event) => {
    if (event.type === 'deleted') known.delete(event.id)
    if (event.type !== 'plan') return
    const { plan } = event
    const before = known.get(plan.id)
    known.set(plan.id, plan)
    const body = before && news(before, plan)
    if (!body || permission() !== 'granted' || (document.hasFocus() && plan.phase !== 'done')) return
    new Notification(plan.title, { body, tag: plan.id }).onclick = () => {
      window.focus()
      show(plan.id)
    }
  })
  for (const plan of (await api.call('snapshot', {})).plans) if (!known.has(plan.id)) known.set(plan.id, plan)
}

export async function browserShell(api: Api): Promise<Shell> {
  const listeners = new Set<(event: ShellEvent) => void>()
  await notifyOfNews(api, (id) => listeners.forEach((listener) => listener({ type: 'show', id })))
  return {
    pathOf: () => undefined,
    saveFile,
    openLink,
    openCalendarFile: needsDesktop,
    startsAtLogin: async () => undefined,
    setStartsAtLogin: needsDesktop,
    copy: (text) => navigator.clipboard.writeText(text),
    subscribe(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
  }
}
