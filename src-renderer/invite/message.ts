/** An invitation that a stranger understands: who, what, by when, the link, and what it opens. */
import { promiseOf } from '../../shared/disclosure.ts'
import type { ResolvedPlan } from '../../shared/plan.ts'
import type { PlanView } from '../../shared/views.ts'
import { momentText } from '../format/dates.ts'
import { fullName } from '../format/people.ts'
import { outlineText } from '../format/plans.ts'
import { cityOf } from '../format/zones.ts'

export interface Message {
  subject: string
  body: string
  link: string
}

export interface Addressed {
  invitation: string
  /** The guest whose own link it is. */
  seat?: string
}

export function messageFor(
  { me, holders, hosting }: Pick<PlanView, 'me' | 'holders' | 'hosting'>,
  plan: ResolvedPlan,
  { invitation, seat }: Addressed,
  { zone, now }: { zone: string; now: number },
): Message {
  const [organiser, guest] = [me, seat].map((id) => plan.participants.find((each) => each.id === id))
  const { deadline = 0, title } = plan
  const by = deadline > now ? ` by ${momentText(deadline, zone)} (${cityOf(zone)} time)` : ''
  const getting = /^https?:/.test(invitation)
    ? 'The link opens in your browser, on a phone too. You need no app and no account.'
    : 'The link is for Tacit, an app for agreeing on meeting times. If it does not open, copy this whole message and paste it into Tacit. If you do not have Tacit yet, ask me for the installer.'
  const paragraphs = [
    guest && `Hello ${guest.name},`,
    `${organiser && fullName(organiser)} would like to find a time with you for “${title}” (${outlineText(plan, zone, seat)}).`,
    `Please give your times${by}:\n${invitation}`,
    getting + (hosting?.local ? ' You need to be on the same network as I am.' : ''),
    promiseOf(plan, holders),
  ]
  return {
    subject: `Finding a time: ${title}`,
    body: paragraphs.filter(Boolean).join('\n\n'),
    link: invitation,
  }
}

/** RFC 6068 wants line breaks as CRLF, and a space as %20. */
export function mailto({ subject, body }: Omit<Message, 'link'>): string {
  const encoded = (text: string): string => encodeURIComponent(text.replace(/\r?\n/g, '\r\n'))
  return `mailto:?subject=${encoded(subject.replace(/\s+/g, ' '))}&body=${encoded(body)}`
}
