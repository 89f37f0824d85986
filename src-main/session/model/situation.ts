import type { RelayAccess } from '../../../shared/api/routes.ts'
import type { Contents } from './contents.ts'
import type { SessionState } from './state.ts'

/** All that a session knows. Nothing else goes into what it does next. */
export interface Situation {
  state: SessionState
  contents: Contents
  now: number
  /** Who has the board open, this app included. */
  present: string[]
  /** By the id of their record: the sealed texts that have been opened, and undefined for those that could not be. */
  opened: Map<string, Uint8Array | undefined>
  /** Whether the board has stored all that this app has written. */
  delivered: boolean
  keeper: {
    /** Whether this app has all of the board as it is now. An organiser who keeps the board always has. */
    reached: boolean
    /** Whether it has the board, or has tried in vain to get it. */
    tried: boolean
    /** The relay at which the board is open. */
    relay?: RelayAccess
    /** Who turned this app away at the last try. */
    deniedBy?: 'relay' | 'organiser'
  }
  own: {
    addresses: string[]
    /** Whether its state survives a restart. */
    durable: boolean
    /** It takes no holder's place, since it could forget its counts or cannot run the solver. */
    neverHolds?: boolean
    /** The run that it is in, and the run that its user wants stopped. */
    running?: string
    stop?: string
    /** Its answers are being checked against the calendars, and no run may use them meanwhile. */
    checkingCalendars: boolean
  }
}
