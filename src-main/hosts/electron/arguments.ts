/** The app's command line: a peer's options, then at most one invitation. */
import { Command } from 'commander'
import { addPeerOptions, addTrusteeOption, engineOptions } from '../peer-options.ts'
import type { EngineOptions } from '../../engine/index.ts'
import { isLink } from './links.ts'

export const IN_TRAY = '--tray'

export interface Arguments {
  options: EngineOptions
  link?: string
  inTray: boolean
  /** What a start at login repeats, besides the home. */
  again: string[]
}

/** Flags for this start alone, and whether each takes the next argument. */
const ONCE: [RegExp, boolean][] = [
  [/^--(home|now)$/, true],
  [/^--(home=|now=|tray$|inspect|remote-debugging)/, false],
]

function repeatable([first, ...rest]: string[]): string[] {
  if (first === undefined) return []
  const once = ONCE.find(([flag]) => flag.test(first))
  return once ? repeatable(rest.slice(once[1] ? 1 : 0)) : [first, ...repeatable(rest)]
}

export function parseArguments(args: string[]): Arguments {
  // The unknown ones are Chromium's.
  const command = new Command().allowUnknownOption().allowExcessArguments().exitOverride()
  command.name('tacit-desktop').configureOutput({ outputError: () => undefined })
  addTrusteeOption(addPeerOptions(command)).option(IN_TRAY, 'open no window')

  const valued = command.options.filter(({ required }) => required).map(({ long }) => long)
  // Any web page can launch the app with a link, and on Windows a quote in it starts further arguments.
  const at = args.findIndex((argument, index) => isLink(argument) && !valued.includes(args[index - 1] ?? ''))
  const own = (at < 0 ? args : args.slice(0, at)).filter((argument) => argument !== '--')
  const parsed = command.parse(own, { from: 'user' }).opts()
  return {
    options: engineOptions(parsed),
    link: args[at],
    inTray: parsed.tray === true,
    again: repeatable(own),
  }
}
