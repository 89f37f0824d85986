/** The part of `tacit relay` that is about its trustee. */
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import type { Command } from 'commander'
import { withSourceName } from '../../../../shared/checked.ts'
import { InputError } from '../../../../shared/errors.ts'
import * as field from '../../../../shared/fields.ts'
import { signerOfIdentity } from '../../../board/signing.ts'
import { fileError } from '../../../platform/node/files.ts'
import { Destinations } from '../../../network/destinations.ts'
import { derivedIdentity } from '../../../network/identity.ts'
import { collect } from '../../peer-options.ts'
import { Log } from '../../../server/relay/log.ts'
import type { Relay } from '../../../server/relay/relay.ts'
import type { TrusteeDesk } from '../../../server/relay/trustee-desk.ts'
import { lock } from '../../../store/lock.ts'
import { TrusteeThread } from '../../../server/trustee/thread.ts'
import { wholeNumber } from '../command.ts'
import type { Output } from '../output.ts'

export interface TrusteeFlags {
  home?: string
  maxDisk: number
  trustee?: string
  trusteeState?: string
  trusteePlans: number
  trusteeAllow?: string[]
}

export function addTrusteeFlags(command: Command): Command {
  return command
    .option('--trustee <name>', 'also be a trustee, under that organization’s name; needs --home')
    .option(
      '--trustee-state <dir>',
      'for its keys and counts, which no backup may hold (default: HOME/trustee)',
    )
    .option('--trustee-plans <count>', 'the most plans that it holds at once', wholeNumber(1, 50_000), 10_000)
    .option('--trustee-allow <network>', 'a private network at which it may dial relays; repeatable', collect)
}

export function checkTrusteeFlags({ trustee, home, trusteeState, trusteeAllow }: TrusteeFlags): void {
  if (trustee === undefined) {
    if (trusteeAllow) throw new InputError('--trustee-allow needs --trustee')
    return
  }
  if (!field.text.safeParse(trustee).success)
    throw new InputError('--trustee takes an organization’s name of 1 to 200 characters')
  if (home === undefined)
    throw new InputError('--trustee needs --home, where its identity and its plans are kept')
  if (trusteeState === '') throw new InputError('--trustee-state is empty')
  withSourceName('--trustee-allow', () => new Destinations(trusteeAllow ?? []))
}

export interface RelayTrustee {
  desk: TrusteeDesk
  start(relay: Relay): Promise<void>
  stop(): Promise<void>
}

/** Its identity follows from the relay's, so that a backup of the relay restores both. */
export async function prepareTrustee(
  flags: TrusteeFlags,
  relayIdentity: Uint8Array,
  clockOffset: number,
  output: Output,
): Promise<RelayTrustee | undefined> {
  const { trustee: name, home, maxDisk: maxBytes, trusteePlans: maxPlans, trusteeAllow: allowed = [] } = flags
  if (name === undefined || home === undefined) return undefined
  const folder = flags.trusteeState ?? join(home, 'trustee')
  let unlock: () => void
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    unlock = lock(folder)
  } catch (error) {
    throw error instanceof InputError ? error : fileError(folder, error)
  }
  const identity = await derivedIdentity(relayIdentity, 'trustee')
  const log = new Log((event) => event.event === 'warning' && output.warn(event.message))
  const who = { name: name.trim().normalize(), peer: signerOfIdentity(identity).id }
  const thread = new TrusteeThread(who, process.argv[1], (message) => log.warn(message))
  return {
    desk: thread,
    start(running) {
      const peer = signerOfIdentity(relayIdentity).id
      const relay = { peer, sockets: running.sockets(), addresses: running.addresses() }
      return thread.start({ identity, folder, maxBytes, maxPlans, allowed, relay, clockOffset })
    },
    stop: () => thread.stop().finally(unlock),
  }
}
