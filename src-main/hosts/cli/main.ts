import { VERSION } from '../../../shared/version.ts'
import '../../platform/node/polyfills.ts'
import { isMainThread } from 'node:worker_threads'
import { Command, CommanderError } from 'commander'
import { InputError, messageOf } from '../../../shared/errors.ts'
import { runTrusteeThread } from '../../server/trustee/thread.ts'
import { registerBusy } from './busy.ts'
import type { Register } from './command.ts'
import { registerDemo } from './demo/index.ts'
import { registerDoctor } from './doctor.ts'
import { registerHost } from './host.ts'
import { registerJoin } from './join.ts'
import { EXIT, Output } from './output.ts'
import { registerPage } from './page.ts'
import { registerRelay } from './relay/index.ts'
import { registerResume } from './resume.ts'
import { registerServe } from './serve.ts'
import { registerSolve } from './solve.ts'

const COMMANDS: Register[] = [
  registerHost,
  registerJoin,
  registerResume,
  registerBusy,
  registerSolve,
  registerDemo,
  registerServe,
  registerRelay,
  registerPage,
  registerDoctor,
]

async function main(): Promise<void> {
  const output = new Output(process.argv.includes('--json'))
  const program = new Command('tacit')
    .description('Agree on meeting times without showing anyone your calendar.')
    .version(VERSION)
    .option('--json', 'print one JSON object a line')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .exitOverride()
  for (const register of COMMANDS) register(program, output)

  try {
    await program.parseAsync()
  } catch (error) {
    const usage = error instanceof CommanderError
    if (usage && error.exitCode === 0) return
    if (!usage) output.error(messageOf(error))
    else if (error.code !== 'commander.help')
      output.error(error.message.replace(/^error: /, '').replace(/\n/g, ' '))
    process.exitCode = usage || error instanceof InputError ? EXIT.badInput : EXIT.failed
  }
}

// A reader such as `head` may close the pipe early; the others still count on this peer.
process.stdout.on('error', () => undefined)
// A relay is one file, so its trustee's thread runs this one too.
void (isMainThread ? main() : runTrusteeThread())
