/** The flags that every peer takes, the desktop app included. */
import type { Command, OptionValues } from 'commander'
import { withSourceName } from '../../shared/checked.ts'
import { isSetupLink, isTrusteeLink, parseSetupLink } from '../../shared/api/connection.ts'
import type { OwnRelay } from '../../shared/api/routes.ts'
import { InputError } from '../../shared/errors.ts'
import { hasOffset, parseTime } from '../../shared/time/time.ts'
import { MAX_TRUSTEES } from '../../shared/api/trustees.ts'
import type { EngineOptions } from '../engine/index.ts'
import { checkRelayAddress } from '../network/address.ts'
import { parseProxy } from '../network/proxy/choice.ts'
import { trusteeAccessOf } from '../network/trustees.ts'

/** Gathers a repeatable flag. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value]

/** Which relays to use, and the way out to them. */
export function addRelayOptions(command: Command): Command {
  return command
    .option(
      '--relay <address>',
      'a relay to be reached through, by address or setup link (repeatable)',
      collect,
    )
    .option('--relay-token <token>', "the relay's access token (or set TACIT_RELAY_TOKEN)")
    .option('--proxy <url>', 'an HTTP proxy for WebSocket relays and calendars (default: HTTPS_PROXY)')
}

export function addPeerOptions(command: Command): Command {
  command
    .option('--home <dir>', 'where identity, plans and results are kept')
    .option(
      '--listen <multiaddr>',
      'where to listen, or "none" to be reached by relay only (repeatable)',
      collect,
    )
  return addRelayOptions(command)
    .option('--now <instant>', 'start the clock there, as in 2027-03-01T09:00:00Z')
    .option('--no-mdns', 'neither announce nor look for plans on the local network')
}

export function addTrusteeOption(command: Command): Command {
  return command.option(
    '--trustee <link>',
    'a trustee to find the time with, by setup link, trustee link or address; once or twice',
    collect,
  )
}

export function engineOptions(parsed: OptionValues): EngineOptions {
  const { home, listen, mdns, proxy } = parsed as {
    home?: string
    listen?: string[]
    mdns: boolean
    proxy?: string
  }
  const trustees = (parsed.trustee || []) as string[]
  if (trustees.length > MAX_TRUSTEES) throw new InputError('--trustee can be given once or twice')
  for (const link of trustees) withSourceName('--trustee', () => trusteeAccessOf(link))
  // One setup link gives a relay and its trustee.
  const relay =
    (parsed.relay as string[] | undefined) ?? trustees.filter((link) => !isTrusteeLink(link)).slice(0, 1)
  const token = (
    (parsed.relayToken as string | undefined) ??
    (process.env.TACIT_RELAY_TOKEN || undefined)
  )?.trim()
  if (home === '') throw new InputError('--home is empty')
  if (listen?.includes('none') && listen.length > 1)
    throw new InputError('--listen none cannot stand beside another --listen')
  if (token !== undefined && (token === '' || token.length > 200))
    throw new InputError('--relay-token must have 1 to 200 characters')
  if (proxy !== undefined) parseProxy(proxy, '--proxy')
  return {
    home,
    listen: listen?.filter((address) => address !== 'none'),
    mdns,
    proxy,
    ...(trustees.length > 0 && { trustees }),
    now: parsed.now === undefined ? undefined : instantOf(parsed.now as string),
    relays: relay.map((text) => withSourceName('--relay', () => relayOf(text, token))),
  }
}

function relayOf(text: string, token: string | undefined): OwnRelay {
  const given: OwnRelay = isSetupLink(text) ? parseSetupLink(text) : { address: text }
  return { ...given, address: checkRelayAddress(given.address), token: given.token ?? token }
}

export function instantOf(text: string): number {
  try {
    if (hasOffset(text)) return parseTime(text, 'UTC')
  } catch {
    // Refused below.
  }
  throw new InputError('--now must be a date and time with an offset or Z, as in 2027-03-01T09:00:00Z')
}
