/** Ctrl-C and SIGTERM, kept for a command that has something to do before it ends. */
export class Signals {
  private readonly pending: NodeJS.Signals[] = []
  private readonly note = (signal: NodeJS.Signals): void => {
    this.pending.push(signal)
    this.wake()
  }

  constructor(private readonly wake: () => void) {
    process.on('SIGINT', this.note).on('SIGTERM', this.note)
  }

  get isPending(): boolean {
    return this.pending.length > 0
  }

  take(): NodeJS.Signals | undefined {
    return this.pending.shift()
  }

  close(): void {
    process.off('SIGINT', this.note).off('SIGTERM', this.note)
  }
}
