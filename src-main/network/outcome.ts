/** Why a connection or a stream could not be opened, in the words that users see. */
import { needsLocalNetworkPermission } from '#platform/runtime'
import type { Attempt, Mismatch } from '../../shared/api/routes.ts'
import { messageOf } from '../../shared/errors.ts'
import { parseAddress } from './address.ts'
import { DeadlineError } from './race.ts'

const LOCAL_HOSTNAME = /^(10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|169\.254\.|f[cde][0-9a-f]{2}:)|\.local$/i
const LOCAL_NETWORK =
  'macOS may be keeping Tacit off the local network. Allow it under System Settings > Privacy & Security > Local Network'

/** A failure whose outcome is known. Its message is for users. */
export class AttemptError extends Error {
  override readonly name = 'AttemptError'
  constructor(
    readonly outcome: Attempt['outcome'],
    message: string,
    readonly mismatch?: Mismatch,
  ) {
    super(message)
  }
}

export function hasOutcome(outcome: Attempt['outcome'], error: unknown): boolean {
  return error instanceof AttemptError && error.outcome === outcome
}

export function attemptOf(address: string, error: unknown): Attempt {
  if (error instanceof AttemptError) {
    const { outcome, message: cause, mismatch } = error
    return { address, outcome, cause, ...(mismatch && { mismatch }) }
  }
  const outcome = outcomeOf(error)
  return mayLackPermission(address, error) ? { address, outcome, cause: LOCAL_NETWORK } : { address, outcome }
}

/** Without the Local Network permission, macOS fails each connection to a neighbour as if nobody were there. */
function mayLackPermission(address: string, error: unknown): boolean {
  const hostname = parseAddress(address)?.hostname ?? ''
  return (
    needsLocalNetworkPermission() &&
    codeAndMessage(error).includes('EHOSTUNREACH') &&
    LOCAL_HOSTNAME.test(hostname)
  )
}

const codeAndMessage = (error: unknown): string =>
  `${(error as NodeJS.ErrnoException).code} ${messageOf(error)}`

/** libp2p keeps little of a cause but its message. */
function outcomeOf(error: unknown): Attempt['outcome'] {
  const cause = codeAndMessage(error)
  if (error instanceof DeadlineError || cause.includes('ETIMEDOUT')) return 'timed out'
  if (cause.includes('ECONNREFUSED')) return 'refused'
  if (/E(NET|HOST)(UNREACH|DOWN)|EADDRNOTAVAIL|EAFNOSUPPORT|ENOTFOUND|EAI_/.test(cause)) return 'no route'
  if (/does not match expected|Expected remote peer|dial self/.test(cause)) return 'wrong identity'
  return /via relay with status (?!PERMISSION)/.test(cause) ? 'not at the relay' : 'failed'
}
