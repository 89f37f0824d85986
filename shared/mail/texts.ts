/**
 * The words of every mail, whether the relay carries it or the organiser's mail program opens it as a draft. They hold
 * only what the organiser knows, and nothing that a guest has typed.
 */
import type { Entry } from '../plan/calendar-entry.ts'
import { promiseOf } from '../privacy/disclosure.ts'
import { dateText, momentText, spanText } from '../words/dates.ts'
import { fullName, organiserName } from '../words/people.ts'
import { outlineText, repeatText } from '../words/plans.ts'
import { cityOf } from '../words/zones.ts'
import { personalLink } from '../api/page.ts'
import type { ResolvedPlan } from '../plan/plan.ts'
import { dateAt } from '../time/time.ts'
import type { Hosting, PlanView } from '../api/views.ts'

export interface Message {
  subject: string
  /** Paragraphs of plain text. The link stands on a line of its own. */
  body: string
  link: string
}

export interface Writing {
  view: PlanView
  plan: ResolvedPlan
  link: string
  /** Absent in a message for several people. */
  seat?: string
  /** The reader's, if that is known, and otherwise the plan's. */
  zone: string
  now: number
}

/** What a guest is needed for: to send again, or to open Tacit. */
export type Need = 'send' | 'open'

/** A guest's own link, or without `seat` the one for everyone. */
export function linkFor({ invitation, invitations }: Hosting, seat?: string): string {
  const own = invitations?.find((each) => each.seat === seat)
  if (own) return own.invitation
  return seat !== undefined && invitation.startsWith('http') ? personalLink(invitation, seat) : invitation
}

const WHERE_YOU_ANSWERED = 'open this link where you answered'

function composed(
  { link }: Writing,
  subject: string,
  ...paragraphs: (string | false | undefined)[]
): Message {
  return { subject, body: paragraphs.filter(Boolean).join('\n\n'), link }
}

function deadlineText({ plan: { deadline = 0 }, zone, now }: Writing): string {
  return deadline > now ? ` by ${momentText(deadline, zone)} (${cityOf(zone)} time)` : ''
}

function aboutLink({ link, view }: Writing): string {
  const opening = link.startsWith('http')
    ? 'The link opens in your browser, on a phone too. You need no app and no account.'
    : 'The link is for Tacit, an app for agreeing on meeting times. If it does not open, copy this whole message and paste it into Tacit. If you do not have Tacit yet, ask me for the installer.'
  return opening + (view.hosting?.local ? ' You need to be on the same network as I am.' : '')
}

function askingFor(writing: Writing, subject: string, wish: string): Message {
  const { view, plan, link, seat, zone } = writing
  const organiser = plan.participants.find(({ id }) => id === view.organiser)
  const guest = plan.participants.find(({ id }) => id === seat)
  return composed(
    writing,
    `${subject}: ${plan.title}`,
    guest && `Hello ${guest.name},`,
    `${organiser && fullName(organiser)} ${wish} for “${plan.title}” (${outlineText(plan, zone, seat)}).`,
    `Please give your times${deadlineText(writing)}:\n${link}`,
    aboutLink(writing),
    promiseOf(plan, view.holders),
  )
}

export const invitationText = (writing: Writing): Message =>
  askingFor(writing, 'Finding a time', 'would like to find a time with you')

export const reminderText = (writing: Writing): Message =>
  askingFor(writing, 'Reminder', 'is still waiting for your times')

export function neededText(writing: Writing, need: Need): Message {
  const { plan, link } = writing
  return composed(
    writing,
    `Your ${need === 'send' ? 'answer' : 'device'} is needed: ${plan.title}`,
    need === 'send'
      ? `“${plan.title}” needs your answer once more. Please ${WHERE_YOU_ANSWERED}, look over your times, and press Send:\n${link}`
      : `The time for “${plan.title}” can be found only while your device is online. Please ${WHERE_YOU_ANSWERED}, and leave it open until it says that you can close it:\n${link}`,
  )
}

export const nearestText = (writing: Writing): Message =>
  composed(
    writing,
    `No time suits everyone yet: ${writing.plan.title}`,
    `Tacit has found the time that comes nearest for “${writing.plan.title}”. It is only a proposal, and everyone gets this same message.`,
    `To see whether it is up to you, ${WHERE_YOU_ANSWERED}:\n${writing.link}`,
  )

function timeOf({ start, end, repeat }: Entry, zone: string): string {
  const day = dateText(dateAt(start, zone), {
    weekday: 'long',
    day: 'numeric',
    month: 'long',
    year: 'numeric',
  })
  const series = repeat ? `. ${repeatText(repeat)}` : ''
  return `${day}, ${spanText(start, end, zone)} (${cityOf(zone)} time)${series}`
}

const entryText = (entry: Entry, zone: string): string =>
  [entry.title, timeOf(entry, zone), entry.location, entry.url].filter(Boolean).join('\n')

/** `before` is the meeting as its reader was last told it. */
export function agreedText(writing: Writing, entries: Entry[], before?: Entry): Message {
  const { view, plan, link, seat, zone } = writing
  const [first] = entries
  const hasMoved = before && (before.start !== first.start || before.end !== first.end)
  const [subject, opening] = !before
    ? ['Agreed', 'The time is agreed.']
    : hasMoved
      ? ['New time', `This meeting has moved from ${momentText(before.start, zone)}.`]
      : ['Changed', 'The time is the same, but some details have changed.']
  return composed(
    writing,
    `${subject}: ${entries.length > 1 ? plan.title : first.title}`,
    opening,
    ...entries.map((entry) => entryText(entry, zone)),
    seat !== view.organiser &&
      `If you cannot come, ${WHERE_YOU_ANSWERED} and choose “I can’t make it any more”. Declining in your calendar does not tell Tacit.\n${link}`,
  )
}

/** For a reader who has a meeting whose time the organiser was not told, or that got none. */
export const resultText = (writing: Writing): Message =>
  composed(
    writing,
    `There is a result: ${writing.plan.title}`,
    `“${writing.plan.title}” has a result. To see your part of it, ${WHERE_YOU_ANSWERED}:\n${writing.link}`,
  )

/** Without `entry`, the plan was cancelled before its reader was sent a time. */
export function cancellationText(writing: Writing, entry?: Entry): Message {
  const { view, plan, zone } = writing
  return entry
    ? composed(
        writing,
        `Cancelled: ${entry.title}`,
        'You no longer have this meeting.',
        entryText(entry, zone),
      )
    : composed(
        writing,
        `Cancelled: ${plan.title}`,
        `${organiserName(view)} has cancelled “${plan.title}”. There is nothing more to do.`,
      )
}

export const newDeviceText = (writing: Writing): Message =>
  composed(
    writing,
    `A new device answers for you: ${writing.plan.title}`,
    `${organiserName(writing.view)} has agreed that another device may answer as you in “${writing.plan.title}”. If it is not yours, reply to this message at once.`,
  )
