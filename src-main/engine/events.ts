/** Tells subscribers what changed: at once, and then no more often than a screen can use. */
import type { EngineEvent } from '../../shared/api/api.ts'

const PAUSE_MS = 40

export class Events {
  private readonly listeners = new Set<(event: EngineEvent) => void>()
  private readonly pending = new Map<string, () => EngineEvent | undefined>()
  private timer: NodeJS.Timeout | undefined

  subscribe(listener: (event: EngineEvent) => void): () => void {
    this.listeners.add(listener)
    return () => this.listeners.delete(listener)
  }

  /** The event is made when it is sent, so a later one about the same subject replaces an earlier. */
  post(subject: string, make: () => EngineEvent | undefined): void {
    if (this.listeners.size === 0) return
    this.pending.set(subject, make)
    this.timer ??= setTimeout(() => this.flush())
  }

  flush(): void {
    clearTimeout(this.timer)
    const makers = [...this.pending.values()]
    this.pending.clear()
    this.timer = makers.length > 0 ? setTimeout(() => this.flush(), PAUSE_MS) : undefined
    for (const make of makers) {
      const event = make()
      if (event) for (const listener of [...this.listeners]) listener(event)
    }
  }

  close(): void {
    this.listeners.clear()
    this.pending.clear()
    clearTimeout(this.timer)
  }
}
