/** What a host hands the engine. */
import { withoutMail, type OwnRelay, type RelayAccess } from '../../shared/api/routes.ts'
import { InputError } from '../../shared/errors.ts'
import type { Discovery, Network } from '../network/network.ts'
import type { Timing } from '../session/rules/timing.ts'
import type { Environment } from '../session/shell/session.ts'
import type { Store } from '../store/store.ts'
import type { CalendarsSetup } from './calendars/index.ts'
import type { Connection } from './connection.ts'
import type { Mail, MailSetup } from './mail/index.ts'
import type { Settings } from './settings.ts'

export interface Parts {
  identity: Uint8Array
  store: Store
  settings: Settings
  network: Network
  discovery?: Discovery
  relays: OwnRelay[]
  trustees?: string[]
  checkTrustee?: Environment['checkTrustee']
  connection: Pick<Connection, 'handlers' | 'view' | 'onChange'>
  timing: Timing
  now(): number
  liveCalendars?: CalendarsSetup['liveCalendars']
  neverHolds?: Environment['neverHolds']
  /** Absent in a guest's page. */
  startMail?(setup: MailSetup): Mail
}

/** Those that the host was given, and the profile's. */
export function ownRelaysOf({ relays, settings }: Pick<Parts, 'relays' | 'settings'>): OwnRelay[] {
  const relay = settings.values.profile?.relay
  return relay ? [...relays, relay] : relays
}

/** Sessions never see the secret for mail, so none can put it into an invitation. */
export function relaysForPlans(parts: Parts): RelayAccess[] {
  return ownRelaysOf(parts).map(withoutMail)
}

/** Answers a command whose part this host does not have. */
export function needsApp(): never {
  throw new InputError('That needs the desktop app.')
}
