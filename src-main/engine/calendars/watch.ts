/** Says when to look at calendars again: when a file has changed, and now and then for those on the web. */
import { inBackground } from '#platform/runtime'
import type { LiveCalendars } from './live.ts'

export interface Pace {
  /** Between looks at the web, in milliseconds, as are the others. */
  web: number
  /** Between looks at a file's size and date. That also works on a network drive, and when the file is replaced. */
  file: number
  /** From a file's change to its reading, so that whoever writes it can finish. */
  settle: number
}

export const PACE: Pace = { web: 5 * 60_000, file: 1000, settle: 300 }

/** None of its timers keeps a process alive. */
export class Watch {
  /** By path: the function that stops watching it. */
  private readonly watched = new Map<string, (() => void) | undefined>()
  private ticking?: NodeJS.Timeout
  private settling?: NodeJS.Timeout

  constructor(
    private readonly pace: Pace,
    private readonly look: (web: boolean) => void,
    private readonly live?: LiveCalendars,
  ) {}

  set(paths: string[], ticking: boolean): void {
    for (const [path, stop] of this.watched) {
      if (paths.includes(path)) continue
      stop?.()
      this.watched.delete(path)
    }
    for (const path of paths) {
      if (this.watched.has(path)) continue
      this.watched.set(path, this.live?.watchFile(path, this.pace.file, this.soon))
      // It may have changed since it was last read.
      this.soon()
    }

    if (ticking) {
      this.ticking ??= inBackground(setInterval(() => this.look(true), this.pace.web))
    } else {
      clearInterval(this.ticking)
      this.ticking = undefined
    }
  }

  readonly soon = (): void => {
    clearTimeout(this.settling)
    this.settling = inBackground(setTimeout(() => this.look(false), this.pace.settle))
  }

  close(): void {
    this.set([], false)
    clearTimeout(this.settling)
  }
}
