/** The app's command line: a peer's options, then at most one invitation. */
import { Command } from 'commander'
import { addPeerOptions, engineOptions } from '../cli/peer-options.ts'
import type { EngineOptions } from '../engine.ts'

export const isLink = (text: unknown): text is string => typeof text === 'string' && /^tacit:/i.test(text)

export function parseArguments(args: string[]): { options: EngineOptions; link?: string } {
  // Any web page can launch the app with a link, and on Windows a quote in it starts further arguments.
  const at = args.findIndex(isLink)
  const own = (at < 0 ? args : args.slice(0, at)).filter((argument) => argument !== '--')
  // The unknown ones are Chromium's.
  const command = new Command().allowUnknownOption().allowExcessArguments().exitOverride()
  command.name('tacit-desktop').configureOutput({ outputError: () => undefined })
  addPeerOptions(command)
  return { options: engineOptions(command.parse(own, { from: 'user' }).opts()), link: args[at] }
}
