/** All that a relay tells its operator while it runs. No token, ticket or record ever comes here. */

export type RelayEvent = { event: 'warning'; message: string } | { event: 'expired'; boards: number }

/** Peers can cause warnings, so each is given once in this time, and only so many in all. */
const QUIET = { ms: 10 * 60_000, warnings: 100 }

export class Log {
  private readonly given = new Set<string>()
  private since = performance.now()

  constructor(private readonly write?: (event: RelayEvent) => void) {}

  warn(message: string): void {
    if (performance.now() - this.since > QUIET.ms) {
      this.given.clear()
      this.since = performance.now()
    }
    if (this.given.has(message) || this.given.size >= QUIET.warnings) return
    this.given.add(message)
    this.write?.({ event: 'warning', message })
  }

  expired(boards: number): void {
    this.write?.({ event: 'expired', boards })
  }
}
