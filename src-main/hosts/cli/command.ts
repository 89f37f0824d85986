import { InvalidArgumentError, type Command } from 'commander'
import type { Output } from './output.ts'

/** Adds one command to the program. Its action sets process.exitCode, or throws: InputError means status 2. */
export type Register = (program: Command, output: Output) => void

/** A flag's parser. */
export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text)
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`)
  }
}

/** Resolves at the first Ctrl-C or SIGTERM. */
export function interrupted(): Promise<void> {
  return new Promise((resolve) => {
    process.once('SIGINT', () => resolve())
    process.once('SIGTERM', () => resolve())
  })
}
