import type { Command } from 'commander'
import type { Output } from './output.ts'

/** Adds one command to the program. Its action sets process.exitCode, or throws: InputError means status 2. */
export type Register = (program: Command, output: Output) => void

/** Resolves at the first Ctrl-C or SIGTERM. */
export function interrupted(): Promise<void> {
  return new Promise((resolve) => {
    process.once('SIGINT', () => resolve())
    process.once('SIGTERM', () => resolve())
  })
}
