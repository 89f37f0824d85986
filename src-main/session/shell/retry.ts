/** Tries something for as long as it is wanted. Each pause is an eighth of the time that it has been failing. */
import type { Timing } from '../rules/timing.ts'

export interface Pace {
  /** Before the first try. */
  firstMs?: number
  resting?: boolean
}

/** What has held for this long counts as a success, so that its loss is made good at once. */
const SETTLED_MS = 10_000

export class Retry {
  /** Whether a try is under way. */
  trying = false
  private pace: Pace | undefined
  private timer: NodeJS.Timeout | undefined
  private failingMs: number | undefined
  private unwantedSince = 0

  /** `tried` is called after each try, and should say whether another is wanted. */
  constructor(
    private readonly timing: Timing,
    private readonly attempt: () => Promise<void>,
    private readonly tried: () => void,
  ) {}

  want(pace: Pace | undefined): void {
    const before = this.pace
    this.pace = pace
    if (!pace) {
      if (before) this.unwantedSince = Date.now()
      return this.cancel()
    }
    if (!before && Date.now() - this.unwantedSince > SETTLED_MS) this.failingMs = undefined
    if (before?.resting && !pace.resting) this.hurry()
    else this.schedule()
  }

  /** Something has changed, so that a try now may well succeed. */
  hurry(): void {
    this.failingMs = undefined
    this.cancel()
    this.schedule()
  }

  private cancel(): void {
    clearTimeout(this.timer)
    this.timer = undefined
  }

  private schedule(): void {
    if (!this.pace || this.timer || this.trying) return
    const { retryMs, slowestRetryMs, restingRetryMs } = this.timing
    const slowest = this.pace.resting ? restingRetryMs : slowestRetryMs
    const pause = Math.min(slowest, Math.max(retryMs, (this.failingMs ?? 0) / 8))
    const ms = Math.max(this.pace.firstMs ?? 0, this.failingMs === undefined ? 0 : pause)
    this.timer = setTimeout(() => void this.run(ms), ms)
  }

  private async run(waitedMs: number): Promise<void> {
    this.timer = undefined
    this.trying = true
    this.failingMs = (this.failingMs ?? 0) + waitedMs
    await this.attempt().catch(() => undefined)
    this.trying = false
    this.tried()
    this.schedule()
  }
}
