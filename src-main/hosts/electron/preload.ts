/** Runs in the window's sandbox. The page gets these functions, and never ipcRenderer or its events. */
import { contextBridge, ipcRenderer, webUtils } from 'electron'
import type { DesktopBridge } from '../../../shared/api/bridge.ts'
import type { ShellEvent } from '../../../shared/api/shell.ts'
import type { Outcome, Request, Signal } from './channels.ts'

async function askMain<Value>(request: Request, payload?: unknown): Promise<Value> {
  const outcome: Outcome = await ipcRenderer.invoke(request, payload)
  if ('error' in outcome) throw new Error(outcome.error)
  return outcome.value as Value
}

function on(signal: Signal, listener: (text: string) => void): void {
  ipcRenderer.on(signal, (_event, text: string) => listener(text))
}

const listeners = new Set<(event: ShellEvent) => void>()

/** Events wait in the main process until someone listens, so that none is lost to a page that is loading. */
async function takeEvents(): Promise<void> {
  if (listeners.size === 0) return
  for (const event of await askMain<ShellEvent[]>('take-events'))
    for (const listener of listeners) listener(event)
}
on('events-waiting', () => void takeEvents())

const bridge: DesktopBridge = {
  async open(receive, lose) {
    await askMain('open')
    on('engine-text', receive)
    on('engine-lost', lose)
  },
  send: (text) => askMain('send', text),
  shell: {
    pathOf: (file) => webUtils.getPathForFile(file) || undefined,
    saveFile: (name, text) => askMain('save-file', { name, text }),
    copy: (text) => askMain('copy', text),
    openLink: (url) => askMain('open-link', url),
    openCalendarFile: (name, text) => askMain('open-calendar-file', { name, text }),
    startsAtLogin: () => askMain('starts-at-login'),
    setStartsAtLogin: (on) => askMain('set-starts-at-login', on),
    subscribe(listener) {
      listeners.add(listener)
      void takeEvents()
      return () => void listeners.delete(listener)
    },
  },
}

contextBridge.exposeInMainWorld('tacit', bridge)
