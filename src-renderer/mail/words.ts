/** What people are told about mail. */
import { organiserName } from '../../shared/words/people.ts'
import { mailToExpect } from '../../shared/mail/addressees.ts'
import type { LetterKind, LetterView } from '../../shared/api/mail.ts'
import { attends, isTold } from '../../shared/plan/plan.ts'
import type { InPage } from '../../shared/api/shell.ts'
import type { PlanView } from '../../shared/api/views.ts'

const addressOf = ({ mail }: PlanView): string => mail?.email ?? 'your e-mail address'

interface Telling {
  text: string
  /** The result may not reach them at all. */
  isAtRisk?: boolean
}

const canBeWrittenTo = ({ mail }: PlanView): boolean =>
  Boolean(mail && !mail.refuses && (mail.listed || mail.email))

/** For a page that stores nothing, and so cannot show the result later. */
function onceClosed(view: PlanView): Telling {
  const { plan, me } = view
  const organiser = organiserName(view)
  if (plan?.meetings.some((meeting) => attends(meeting, me) && !isTold(meeting, view.organiser)))
    return {
      text: `If you close this page, nobody can tell you your time: ${organiser} is not told it.`,
      isAtRisk: true,
    }
  return canBeWrittenTo(view)
    ? { text: `If you close this page, it is up to ${organiser} to e-mail you the time.` }
    : { text: `If you close this page, you must ask ${organiser} for the time.`, isAtRisk: true }
}

/** How the result will reach a guest. */
export function howTold(view: PlanView, page?: InPage): Telling {
  const expected = mailToExpect(view)
  if (expected === 'invitation')
    return { text: `The time comes to ${addressOf(view)}, as a calendar invitation.` }
  if (page && !page.durable) return onceClosed(view)
  const where = page ? 'open the link again in this browser' : 'open Tacit again'
  const caution = page ? ' A private window forgets the plan when it closes.' : ''
  if (expected)
    return { text: `When an e-mail to ${addressOf(view)} says so, ${where} to see your time.${caution}` }
  const otherwise = canBeWrittenTo(view) ? `, or wait for ${organiserName(view)} to write` : ''
  return { text: `To see the result, ${where}${otherwise}.${caution}` }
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
