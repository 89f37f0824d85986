/** How far each person is, and why a plan cannot be reached, in words. */
import { updateNotice, type Attempt } from '../../shared/api/routes.ts'
import type { BoardView, SeatView } from '../../shared/api/views.ts'

export function seatStatus(seat: SeatView, ended: boolean): { label: string; tone: string } {
  if (seat.withdrawn) return { label: 'Can no longer make it', tone: 'caution' }
  if (seat.skipped) return { label: seat.accepted ? 'Answered late' : 'Left out', tone: 'plain' }
  if (ended && seat.informed) return { label: 'Has the result', tone: 'good' }
  if (seat.accepted) return { label: 'Answered', tone: 'good' }
  if (seat.lapsed) return { label: 'To send again', tone: 'caution' }
  return { label: seat.joined ? 'Not sent yet' : 'No answer yet', tone: 'plain' }
}

export const OUTCOMES: Record<Attempt['outcome'], string> = {
  refused: 'nothing is listening there',
  'timed out': 'no answer',
  'no route': 'not reachable from this network',
  'wrong identity': 'someone else answered',
  'not at the relay': 'not connected to the relay',
  outdated: 'one side must update Tacit',
  'not offered': 'it does not offer that',
  denied: 'the relay refused the token',
  failed: 'the connection failed',
}

/** What to do about a plan that cannot be reached, the likeliest remedy first. `mac` is whether this is macOS. */
export function remedies({ keeper, attempts = [] }: BoardView, mac: boolean): string[] {
  const met = (...outcomes: Attempt['outcome'][]): boolean =>
    attempts.some(({ outcome }) => outcomes.includes(outcome))
  const mismatch = attempts.find((attempt) => attempt.mismatch)?.mismatch
  if (mismatch) return [updateNotice(mismatch)]
  const blocked = met('timed out', 'no route', 'failed')
  return [
    mac &&
      met('no route') &&
      'Allow Tacit in System Settings, Privacy & Security, Local Network. Without that, macOS keeps it from the others on this network.',
    keeper === 'relay'
      ? 'The plan is kept at a relay, which does not answer. Check your connection. Behind a company’s proxy, look under Settings.'
      : 'The plan is kept on the organiser’s computer. Ask them to open Tacit; yours reconnects by itself.',
    keeper === 'organiser' &&
      blocked &&
      'If it is open, a firewall or a different network is in the way. Allow Tacit through the firewall, or have the organiser set a relay in Settings.',
    met('wrong identity', 'denied') &&
      'The invitation may be out of date. Ask the organiser for a new invitation.',
  ].filter((remedy) => remedy !== false)
}
