/** After Send: whether the app may be closed, and the one thing that the plan waits for. */
import { momentText } from '../../shared/words/dates.ts'
import { namesOf, organiserName } from '../../shared/words/people.ts'
import { mailToExpect } from '../../shared/mail/addressees.ts'
import type { InPage } from '../../shared/api/shell.ts'
import { trusteesAwaited } from '../../shared/api/trustees.ts'
import type { PlanView, Stay } from '../../shared/api/views.ts'

const STAY: Record<Stay, string> = {
  unsent: 'your answer has not reached the plan yet.',
  unsealed: 'your answer can be handed in only when it is known whose apps will find the time.',
  holder: 'yours is one of the apps that find the time, and they must be online together for a moment.',
  volunteer: 'you keep your answers on this device, so they count only while it is online.',
  everyone: 'in this plan, everyone’s app must be online at once.',
  keeper: 'without a relay, the others reach the plan only through your app.',
  admits: 'you let people in yourself, and some have yet to ask.',
}

/** Whether the plan has one's answer, in a form that it can use. */
export const isDelivered = ({ stay }: PlanView): boolean => stay !== 'unsent' && stay !== 'unsealed'

interface StayText {
  advice: string
  reason: string
}

function stayInPage(view: PlanView, { durable }: InPage): StayText {
  const { stay } = view
  if (!stay && (durable || mailToExpect(view) === 'invitation'))
    return { advice: 'You can close this page.', reason: '' }
  if (!stay)
    return {
      advice: 'Keep this page open to see the result:',
      reason: 'this window stores nothing for later. Your answer counts even if you close it.',
    }
  if (!durable)
    return { advice: 'Keep this page open:', reason: 'if you close it, your answer does not count.' }
  if (stay === 'unsent') return { advice: 'Keep this page open:', reason: STAY.unsent }
  return { advice: 'Keep this page open, or come back to it in this browser:', reason: STAY[stay] }
}

export function stayText(view: PlanView, page?: InPage): StayText {
  // Once the plan has a result or is closed, what is on its way need not be an answer.
  if (view.stay === 'unsent' && (view.result || view.phase === 'closed'))
    return {
      advice: page ? 'Keep this page open:' : 'Keep Tacit running:',
      reason: 'it still has something to tell the others.',
    }
  if (page) return stayInPage(view, page)
  const { stay, holders, hosting } = view
  if (stay === 'holder' && holders.trustees)
    return {
      advice: 'Keep Tacit running, or open it later:',
      reason: 'once everyone has answered, your app finds the time with the trustee.',
    }
  if (stay) return { advice: 'Keep Tacit running:', reason: STAY[stay] }
  if (hosting?.mail.automatic)
    return {
      advice: 'Keep Tacit running, or open it later:',
      reason: 'reminders and results go out only from your app.',
    }
  return {
    advice: 'You can close Tacit.',
    reason: hosting ? 'Open it again to see the result, and to tell the others.' : '',
  }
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
