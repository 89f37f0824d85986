/** What people are told about mail. */
import { organiserName } from '../../shared/format/people.ts'
import { mailToExpect } from '../../shared/mail/addressees.ts'
import type { LetterKind, LetterView } from '../../shared/mail/api.ts'
import { attends, isTold } from '../../shared/plan.ts'
import type { InPage } from '../../shared/shell.ts'
import type { PlanView } from '../../shared/views.ts'

const addressOf = ({ mail }: PlanView): string => mail?.email ?? 'your e-mail address'

/** How the result will reach a guest. `isAtRisk` says that it may not reach them at all. */
export function howTold(view: PlanView, page?: InPage): { text: string; isAtRisk?: boolean } {
  const { mail } = view
  const organiser = organiserName(view)
  const forgets = page !== undefined && !page.durable
  const expected = mailToExpect(view)
  if (expected === 'invitation')
    return { text: `The time comes to ${addressOf(view)}, as a calendar invitation.` }
  if (expected === 'link' && !forgets)
    return { text: `An e-mail to ${addressOf(view)} tells you when to look here for your time.` }
  if (!forgets) {
    const back = page ? 'Open the link again in this browser' : 'Open Tacit again'
    const mayWrite = mail && !mail.refuses && (mail.listed || mail.email)
    return { text: `${back} to see the result${mayWrite ? `, or wait for ${organiser} to write` : ''}.` }
  }
  const isKnown = view.plan?.meetings.every(
    (meeting) => !attends(meeting, view.me) || isTold(meeting, view.organiser),
  )
  if (!isKnown)
    return {
      text: `If you close this page, nobody can tell you your time: ${organiser} is not told it.`,
      isAtRisk: true,
    }
  return mail && !mail.refuses && (mail.listed || mail.email)
    ? { text: `If you close this page, it is up to ${organiser} to e-mail you the time.` }
    : { text: `If you close this page, you must ask ${organiser} for the time.`, isAtRisk: true }
}

/** For someone whose agreed times come by mail, and who should therefore not add them again. */
export function mailedText(view: PlanView): string | undefined {
  const own = view.hosting?.mail.letters.findLast(({ seat }) => seat === view.me)
  const isMailed = own
    ? own.state !== 'refused' && view.hosting?.mail.automatic
    : mailToExpect(view) === 'invitation'
  if (!isMailed) return undefined
  return `A calendar invitation goes to ${own?.to ?? addressOf(view)}, so you need not add this yourself.`
}

const KINDS: Record<LetterKind, string> = {
  invitation: 'Invitation',
  reminder: 'Reminder',
  needed: 'Request to come back',
  nearest: 'News of the nearest time',
  result: 'Result',
  change: 'Change',
  cancellation: 'Cancellation',
  'new-device': 'Notice of a new device',
}

export function letterText({ kind, to, state, why }: LetterView): string {
  const fate = { queued: 'is queued for', sent: 'was sent to', refused: 'was refused for' }[state]
  return `${KINDS[kind]} ${fate} ${to}. ${why ?? ''}`.trim()
}
