/** After Send: whether the app may be closed, and the one thing that the plan waits for. */
import { trusteesAwaited } from '../../shared/trustees.ts'
import type { PlanView, Stay } from '../../shared/views.ts'
import { momentText } from '../format/dates.ts'
import { namesOf, organiserName } from '../format/people.ts'

const STAY: Record<Stay, string> = {
  unsent: 'your answer has not reached the plan yet.',
  unsealed: 'your answer can be handed in only when it is known whose apps will find the time.',
  holder: 'yours is one of the apps that find the time, and they must be online together for a moment.',
  volunteer: 'you keep your answers on this device, so they count only while it is online.',
  everyone: 'in this plan, everyone’s app must be online at once.',
  keeper: 'without a relay, the others reach the plan only through your app.',
  admits: 'you let people in yourself, and some have yet to ask.',
}

export function stayText({ stay, holders }: PlanView): { advice: string; reason: string } {
  if (stay === 'holder' && holders.trustees)
    return {
      advice: 'Keep Tacit running, or open it later:',
      reason: 'once everyone has answered, your app finds the time with the trustee.',
    }
  return stay
    ? { advice: 'Keep Tacit running:', reason: STAY[stay] }
    : { advice: 'You can close Tacit.', reason: 'Open it again whenever you want to see the result.' }
}

export function waitText(view: PlanView, zone: string): string | undefined {
  if (!view.waitsFor) return undefined
  const { kind, who, until } = view.waitsFor
  const names = namesOf(view, who) || 'the others'
  const limit = until === undefined ? '' : `, until ${momentText(until, zone)} at the latest`
  switch (kind) {
    case 'board':
      return view.board.keeper === 'relay' || view.role === 'organiser'
        ? 'The plan’s relay cannot be reached. Tacit keeps trying.'
        : `Waiting for ${organiserName(view)} to come online.`
    case 'admission':
      return `Waiting for ${view.role === 'organiser' ? 'you' : organiserName(view)} to let ${names} in.`
    case 'answers':
      return `Waiting for ${names} to answer${limit}.`
    case 'list':
      return until === undefined
        ? `People can add themselves until ${view.role === 'organiser' ? 'you go' : `${organiserName(view)} goes`} ahead.`
        : `People can add themselves until ${momentText(until, zone)}.`
    case 'keys':
      return `Waiting for ${names} to open Tacit once${limit}.`
    case 'sealing':
      return `Waiting for ${names} to open Tacit once more${limit}.`
    case 'trustees':
      return `Waiting for ${trusteesAwaited(view)}.`
    case 'holders':
      return who.length > 1
        ? `Waiting for ${names} to be online at the same time.`
        : `Waiting for ${names} to come online.`
  }
}
