/** The engine's API over any ordered channel of text: a WebSocket, or Electron's IPC. */
import type { Api, Command, EngineEvent, Payload, Reply } from './api.ts'
import { InputError, type Reason } from '../errors.ts'
import type { Shell } from './shell.ts'

export type EngineMessage =
  | { type: 'reply'; id: string; value?: unknown }
  | { type: 'error'; id: string; message: string; input: boolean; reason?: Reason }
  | { type: 'event'; event: EngineEvent }

/** What Electron's preload gives the page, as `window.tacit`. */
export interface DesktopBridge {
  /** Starts the engine unless it is running. Rejects with the reason if it cannot start. */
  open(receive: (text: string) => void, lose: (reason: string) => void): Promise<void>
  send(text: string): Promise<void>
  shell: Shell
}

interface Pending {
  resolve(value: unknown): void
  reject(error: Error): void
}

/** The interface's end. The engine's is src-main/engine/bridge.ts. */
export class RemoteApi implements Api {
  private readonly pending = new Map<string, Pending>()
  private readonly listeners = new Set<(event: EngineEvent) => void>()
  private lost?: Error

  constructor(private readonly send: (text: string) => Promise<void>) {}

  call<C extends Command>(command: C, payload: Payload<C>): Promise<Reply<C>> {
    return new Promise((resolve, reject) => {
      if (this.lost) throw this.lost
      // Random, so that a late reply to the page before a reload answers nothing.
      const id = crypto.randomUUID()
      const text = JSON.stringify({ id, command, payload })
      this.pending.set(id, { resolve, reject })
      this.send(text).catch(reject)
    })
  }

  subscribe(listener: (event: EngineEvent) => void): () => void {
    this.listeners.add(listener)
    return () => void this.listeners.delete(listener)
  }

  receive(text: string): void {
    const message = JSON.parse(text) as EngineMessage
    if (message.type === 'event') return this.listeners.forEach((listener) => listener(message.event))
    const call = this.pending.get(message.id)
    this.pending.delete(message.id)
    if (message.type === 'reply') call?.resolve(message.value)
    else
      call?.reject(
        message.input
          ? new InputError(message.message, { reason: message.reason })
          : new Error(message.message),
      )
  }

  /** Fails every call, waiting or yet to come. */
  lose(reason: string): void {
    this.lost = new Error(reason)
    for (const call of this.pending.values()) call.reject(this.lost)
    this.pending.clear()
  }
}
