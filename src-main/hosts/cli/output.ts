/** Standard output: one JSON object a line for programs, or plain lines for people. */
import { printable } from '../../../shared/words/text.ts'

export const EXIT = { done: 0, failed: 1, badInput: 2, noSolution: 3 } as const

export interface CliEvent {
  event: string
  [field: string]: unknown
}

export class Output {
  private readonly warned = new Set<string>()

  constructor(readonly json: boolean) {}

  /** Prints the event under --json, and otherwise the lines. Peers' text in either stays text. */
  emit(event: CliEvent, ...lines: string[]): void {
    if (this.json) process.stdout.write(`${escapeControls(JSON.stringify(event))}\n`)
    else for (const line of lines) process.stdout.write(`${printable(line)}\n`)
  }

  /** For the person at the terminal, with or without --json. */
  tell(...lines: string[]): void {
    for (const line of lines) process.stderr.write(`${printable(line)}\n`)
  }

  warn(message: string): void {
    if (this.json) this.emit({ event: 'warning', message })
    else this.tell(`Warning: ${message}`)
  }

  /** For warnings that stand, and so come up again and again. */
  warnOnce(...messages: string[]): void {
    for (const message of messages) {
      if (!this.warned.has(message)) this.warn(message)
      this.warned.add(message)
    }
  }

  error(message: string): void {
    if (this.json) this.emit({ event: 'error', message })
    else this.tell(`tacit: ${message}`)
  }
}

/** JSON leaves some characters raw that a terminal obeys. */
function escapeControls(json: string): string {
  return json.replace(/[^ -~]/g, (character) =>
    printable(character) === character
      ? character
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
