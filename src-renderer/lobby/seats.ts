/** A seat's state and connection, in words. */
import type { Attempt } from '../../shared/connection.ts'
import type { SeatView } from '../../shared/views.ts'

export function seatStatus(seat: SeatView, ended: boolean): { label: string; done: boolean } {
  if (!seat.joined) return { label: 'Not joined yet', done: false }
  if (ended) return { label: seat.informed ? 'Has the result' : 'Not told yet', done: seat.informed }
  return { label: seat.accepted ? 'Accepted' : 'Joined', done: seat.accepted }
}

export function presence({ joined, online, route }: SeatView): string | undefined {
  if (!joined) return undefined
  if (!online) return 'Offline'
  return route === 'relay' ? 'Online, by relay' : route === 'direct' ? 'Online, direct' : 'Online'
}

export const OUTCOMES: Record<Attempt['outcome'], string> = {
  refused: 'nothing is listening there',
  'timed out': 'no answer',
  'no route': 'not reachable from this network',
  'wrong identity': 'someone else answered',
  'not at the relay': 'not connected to the relay',
  failed: 'the connection failed',
}

/** What to do about a peer that cannot be reached, the likeliest remedy first. */
export function remedies({ name, durable, attempts = [] }: SeatView): string[] {
  const met = (...outcomes: Attempt['outcome'][]): boolean =>
    attempts.some(({ outcome }) => outcomes.includes(outcome))
  const relayed = attempts.some(({ address }) => address.includes('/p2p-circuit'))
  return [
    `Ask ${name} to open Tacit. It reconnects by itself.`,
    met('timed out', 'no route', 'failed') &&
      (relayed
        ? 'If it is open, check that the relay runs and that both of you can reach it.'
        : 'If it is open, a firewall or a different network is in the way. Allow Tacit through the firewall, or have the organiser set a relay in Settings.'),
    (!durable || met('wrong identity')) &&
      'If they have lost their place in the plan, the organiser can free the seat and invite them again.',
  ].filter((remedy) => remedy !== false)
}
