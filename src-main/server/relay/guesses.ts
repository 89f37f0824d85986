/** Rations wrong guesses of the token by where they come from. An app that repeats a stale one has guessed once. */
import { sourceOf } from '../../network/fair-share.ts'

export const RATION = { guesses: 20, ms: 10 * 60_000 }
/** Sources beyond these share one ration. */
const MAX_SOURCES = 4_096

export class Guesses {
  /** Oldest first. */
  private readonly sources = new Map<string, { until: number; wrong: Set<string> }>()

  constructor(private readonly now: () => number) {}

  isSpent(ip: string): boolean {
    return (this.sources.get(this.rationOf(ip))?.wrong.size ?? 0) >= RATION.guesses
  }

  note(ip: string, wrong: string[]): void {
    if (wrong.length === 0) return
    const source = this.rationOf(ip)
    const entry = this.sources.get(source) ?? { until: this.now() + RATION.ms, wrong: new Set() }
    for (const guess of wrong) entry.wrong.add(guess)
    this.sources.set(source, entry)
  }

  private rationOf(ip: string): string {
    for (const [source, { until }] of this.sources) {
      if (until > this.now()) break
      this.sources.delete(source)
    }
    const source = sourceOf(ip)
    return this.sources.has(source) || this.sources.size < MAX_SOURCES ? source : 'others'
  }
}
