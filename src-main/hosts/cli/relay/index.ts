/** `tacit relay`. Under a service manager its output is a log, so the token is printed only on a terminal or when asked for. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { InvalidArgumentError, Option } from 'commander'
import { formatSetupLink, formatTrusteeLink } from '../../../../shared/api/connection.ts'
import { relayAccessSchema } from '../../../../shared/api/routes.ts'
import { InputError } from '../../../../shared/errors.ts'
import type { Download } from '../../../../shared/api/page.ts'
import { DAY } from '../../../../shared/time/time.ts'
import { checkRelayAddress, parseAddress } from '../../../network/address.ts'
import { newIdentity } from '../../../network/identity.ts'
import { parseTicket, trusteeSecretOf } from '../../../network/ticket.ts'
import { builtPage } from '../../../server/relay/page.ts'
import { startRelay, type Relay } from '../../../server/relay/relay.ts'
import { Home } from '../../../store/home.ts'
import { identityIn } from '../../../store/store.ts'
import { interrupted, wholeNumber, type Register } from '../command.ts'
import type { Output } from '../output.ts'
import { collect, instantOf } from '../../peer-options.ts'
import { addMailFlags, mailSecretAt, mailServerOf, prepareMail, type MailFlags } from './mail.ts'
import {
  addTrusteeFlags,
  checkTrusteeFlags,
  prepareTrustee,
  type RelayTrustee,
  type TrusteeFlags,
} from './trustee.ts'

const DEFAULT_LISTEN = ['/ip4/0.0.0.0/tcp/4001', '/ip4/0.0.0.0/tcp/4002/ws']
/** In the home, for --setup-link, which cannot open the home while the relay runs. */
const ADDRESS_FILE = 'address.txt'

interface Options extends TrusteeFlags, MailFlags {
  listen?: string[]
  announce?: string[]
  keepDays: number
  download?: Download[]
  now?: string
  setupLink?: boolean
  trusteeLink?: boolean
}

function parseSize(text: string): number {
  const [, number, unit = ''] = /^(\d{1,6}(?:\.\d+)?) ?([MGT])B?$/i.exec(text.trim()) ?? []
  const bytes = Math.floor(Number(number) * 1000 ** (2 + 'MGT'.indexOf(unit.toUpperCase())))
  if (!(bytes >= 1e6)) throw new InvalidArgumentError('It must be a size from 1MB, such as 500MB or 4GB.')
  return bytes
}

function parseDownload(text: string, earlier: Download[] = []): Download[] {
  const [, label = 'Download Tacit', url] = /^(?:([^=:]{1,60})=)?(https:\/\/\S+)$/i.exec(text.trim()) ?? []
  if (!url || !URL.canParse(url))
    throw new InvalidArgumentError(
      'It must be an https: address, or a label and one, as in Windows=https://example.org/tacit.exe.',
    )
  return [...earlier, { label, url }]
}

export const registerRelay: Register = (program, output) => {
  const command = program
    .command('relay')
    .description('run a relay, which keeps plans and joins peers that cannot reach each other')
    .option(
      '--listen <multiaddr>',
      `where to listen; repeatable (default: ${DEFAULT_LISTEN.join(', ')})`,
      collect,
    )
    .option('--announce <multiaddr>', 'the public address, if it is not one listened on; repeatable', collect)
    .option('--home <dir>', 'where to keep plans, and the identity so that the address outlasts a restart')
    .addOption(new Option('--token <token>', 'serve only peers that hold this').env('TACIT_RELAY_TOKEN'))
    .addOption(
      new Option('--max-disk <size>', 'the most that plans may take')
        .argParser(parseSize)
        .default(4e9, '4GB'),
    )
    .option(
      '--keep-days <days>',
      'the longest that a plan is kept after its last change',
      wholeNumber(1, 9_999),
      90,
    )
    .option(
      '--download <label=url>',
      'where the invitation page says to get Tacit; repeatable',
      parseDownload,
    )
    .option('--now <instant>', 'start the clock there, as in 2027-03-01T09:00:00Z')
  addMailFlags(addTrusteeFlags(command))
    .option('--setup-link', 'print the link for organisers to the relay at --home, and exit')
    .option(
      '--trustee-link',
      'print the link that opens only its trustee, for organisers at other relays, and exit',
    )
    .action(async (options: Options) => {
      const token = tokenOf(options)
      if (options.home === '') throw new InputError('--home is empty')
      if (options.setupLink) showLink('setup', options.home, token, output)
      if (options.trusteeLink) showLink('trustee', options.home, token, output)
      if (!options.setupLink && !options.trusteeLink) await relay({ ...options, token }, output)
    })
}

function tokenOf(options: Options): string | undefined {
  // An unset variable in a script gives an empty token, which must not quietly open the relay to all.
  const token = options.token?.trim()
  if (!relayAccessSchema.shape.token.safeParse(token).success)
    throw new InputError('The token (--token or TACIT_RELAY_TOKEN) must have 1 to 200 characters')
  if (token && parseTicket(token)) throw new InputError('The token is an invitation’s ticket. Make a new one')
  return token
}

function showLink(
  kind: 'setup' | 'trustee',
  home: string | undefined,
  token: string | undefined,
  output: Output,
): void {
  let address: string
  try {
    address = checkRelayAddress(home === undefined ? '' : readFileSync(join(home, ADDRESS_FILE), 'utf8'))
  } catch {
    throw new InputError(
      `--${kind}-link needs the --home of a relay that has been started, and permission to read it`,
    )
  }
  const link =
    kind === 'setup'
      ? formatSetupLink({ address, token, mail: home && mailSecretAt(home) })
      : formatTrusteeLink({ address, token: token && trusteeSecretOf(token) })
  output.emit({ event: kind, link }, link)
  if (!token) output.tell('The link holds no token. If the relay has one, set TACIT_RELAY_TOKEN.')
}

async function relay(options: Options, output: Output): Promise<void> {
  const { listen = DEFAULT_LISTEN, announce, token, download, home: folder } = options
  checkTrusteeFlags(options)
  const mailServer = mailServerOf(options)
  const clockOffset = options.now === undefined ? 0 : instantOf(options.now) - Date.now()
  const stop = interrupted()
  const home = folder === undefined ? undefined : await Home.open(folder)
  let trustee: RelayTrustee | undefined
  let running: Relay | undefined
  try {
    const identity = await (home ? identityIn(home, newIdentity) : newIdentity())
    for (const notice of home?.notices ?? []) output.warn(notice)
    const limits = { maxBytes: options.maxDisk, keepMs: options.keepDays * DAY }
    trustee = await prepareTrustee(options, identity, clockOffset, output)
    const mail = prepareMail(options, mailServer)
    running = await startRelay({
      identity,
      listen,
      announce,
      token,
      page: builtPage(),
      downloads: download,
      trustee: trustee?.desk,
      mail,
      now: () => Date.now() + clockOffset,
      disk: folder === undefined ? undefined : { folder: join(folder, 'boards'), ...limits },
      log: (event) =>
        event.event === 'warning'
          ? output.warn(event.message)
          : output.emit(event, `Expired plans erased: ${event.boards}`),
    })
    await trustee?.start(running)
    const addresses = running.addresses()
    // The one that gets through the most networks.
    const address = addresses.find((each) => parseAddress(each)?.transport === 'wss') ?? addresses[0]
    try {
      if (folder) writeFileSync(join(folder, ADDRESS_FILE), `${address}\n`, { mode: 0o600 })
    } catch {
      output.warn(`${ADDRESS_FILE} could not be written, so --setup-link will not work`)
    }
    output.emit(
      { event: 'listening', addresses, trustee: trustee?.desk.identity.name, mailFrom: mailServer?.from },
      'The relay is running. Give the organiser one of these addresses:',
      ...addresses.map((each) => `  ${each}`),
    )
    if (process.stderr.isTTY || !token)
      output.tell(
        'Or give them this setup link, to paste under Settings:',
        `  ${formatSetupLink({ address, token, mail: mail?.secret })}`,
      )
    else if (home) output.tell('For a setup link that holds the token too, run this again with --setup-link.')
    if (trustee)
      output.tell(
        `It is also the trustee “${trustee.desk.identity.name}”. For organisers at other relays, run this again with --trustee-link.`,
      )
    if (mailServer) output.tell(`It carries mail from ${mailServer.from}, for those who have its setup link.`)
    if (!home)
      output.tell('Without --home, the relay keeps no plans, and these addresses end with this process.')
    if (!token) output.tell('Without --token, anyone who can reach the relay may use it.')
    await stop
  } finally {
    await trustee?.stop()
    await running?.stop()
    home?.close()
  }
  output.tell('The relay has stopped.')
}
