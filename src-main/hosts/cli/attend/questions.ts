/** Yes-or-no questions on standard input, one at a time, that do not hold up anything else. */
import { createInterface, type Interface } from 'node:readline'
import { InputError } from '../../../../shared/errors.ts'
import type { Output } from '../output.ts'

export class Questions {
  private input: Interface | undefined
  private readonly lines: string[] = []
  private ended = false
  private asked: string | undefined

  constructor(
    private readonly output: Output,
    private readonly wake: () => void,
  ) {}

  /** Asks, unless the question with this key is already open. Undefined until there is an answer. */
  poll(key: string, question: string): boolean | undefined {
    this.listen()
    if (this.asked !== key) {
      // What was typed before a question appeared is no answer to it. A script's answers come in advance.
      if (process.stdin.isTTY) this.lines.length = 0
      this.asked = key
      this.output.tell(`${question} [y/n]`)
    }
    const line = this.lines.shift()?.trim()
    if (line === undefined && this.ended)
      throw new InputError(
        `Standard input ended with no answer to "${question}" Pass --yes to go on unasked.`,
      )
    if (line === undefined) return undefined
    this.asked = undefined
    return /^(y|yes|n|no)$/i.test(line) ? /^y/i.test(line) : this.poll(key, question)
  }

  close(): void {
    this.input?.close()
    if (this.input) process.stdin.destroy()
  }

  private listen(): void {
    this.input ??= createInterface({ input: process.stdin })
      .on('line', (line) => {
        this.lines.push(line)
        this.wake()
      })
      .on('close', () => {
        this.ended = true
        this.wake()
      })
  }
}
