/** Whether an event takes its owner's time. */
import { sha256 } from '#platform/crypto'
import { all, type Component, first, keyword, UNANSWERED } from './components.ts'
import { parseProperty, type Property } from './property.ts'
import { readTime } from './values.ts'

export type Status = 'busy' | 'tentative' | 'free'

const SHOWN_AS = 'x-microsoft-cdo-busystatus'

/** The values that make a difference, by property. Any other leaves an event busy. */
export const KEYWORDS: Record<string, Partial<Record<string, Status>>> = {
  status: { CANCELLED: 'free', CANCELED: 'free', TENTATIVE: 'tentative' },
  transp: { TRANSPARENT: 'free' },
  [SHOWN_AS]: { FREE: 'free', WORKINGELSEWHERE: 'free', TENTATIVE: 'tentative', BUSY: 'busy', OOF: 'busy' },
}
const KEYWORD_NAMES = Object.keys(KEYWORDS)
const ANSWERS: Partial<Record<string, Status>> = {
  DECLINED: 'free',
  DELEGATED: 'free',
  TENTATIVE: 'tentative',
}
const PERIOD_TYPES: Partial<Record<string, Status>> = { FREE: 'free', 'BUSY-TENTATIVE': 'tentative' }
const HASHED = 'urn:sha256:'

function plainAddress(address: string): string {
  return address
    .replaceAll('"', '')
    .trim()
    .toLowerCase()
    .replace(/^mailto: ?/, '')
}

/** How a stripped copy names an attendee: enough to recognise an address, without listing it. */
export function hashedAddress(address: string): string {
  if (/^urn:sha256:[0-9a-f]{64}$/.test(address)) return address
  return HASHED + sha256(address).toString('hex')
}

/** Apple names attendees by an id of its own, with the address as a parameter. */
function attendeeAddresses({ value, parameters }: Property): string[] {
  return [value, parameters.email ?? ''].map(plainAddress).filter(Boolean)
}

/** The forms in which the owner's address may stand in a calendar. */
export function ownAddresses(email: string | undefined): string[] {
  const address = plainAddress(email ?? '')
  return address ? [address, hashedAddress(address)] : []
}

function replyOf(attendee: Property): Status | undefined {
  return ANSWERS[attendee.parameters.partstat?.trim().toUpperCase() ?? '']
}

export function isCancelled(event: Component): boolean {
  return KEYWORDS.status[keyword(event, 'status') ?? ''] === 'free'
}

/** Each attendee whose answer makes the event less than busy for them. */
export function attendeeReplies(event: Component): { addresses: string[]; status: Status }[] {
  // An unanswered all-day invitation would take whole days. Outlook leaves NEEDS-ACTION in one that was accepted.
  const pending =
    first(event, UNANSWERED) &&
    readTime(first(event, 'dtstart')?.value ?? '')?.allDay &&
    KEYWORDS[SHOWN_AS][keyword(event, SHOWN_AS) ?? ''] !== 'busy'
  const unanswered = (pending ? all(event, UNANSWERED) : [])
    .map(({ value }) => parseProperty('attendee', value, new Map()))
    .filter(({ parameters }) => parameters.partstat?.trim().toUpperCase() === 'NEEDS-ACTION')
  const answered = all(event, 'attendee').flatMap((attendee) => {
    const status = replyOf(attendee)
    return status ? { addresses: attendeeAddresses(attendee), status } : []
  })
  return [
    ...answered,
    ...unanswered.map((each) => ({ addresses: attendeeAddresses(each), status: 'tentative' as const })),
  ]
}

/** The freest of all that the event says, since a program that changes one field leaves the others as they were. */
export function eventStatus(event: Component, owner: string[]): Status {
  // Someone who is out of office is away, also where a maker marks every all-day event as transparent.
  const away = keyword(event, SHOWN_AS) === 'OOF'
  const said = KEYWORD_NAMES.map((name) =>
    away && name === 'transp' ? 'busy' : KEYWORDS[name][keyword(event, name) ?? ''],
  )
  if (owner.length > 0)
    for (const { addresses, status } of attendeeReplies(event))
      if (addresses.some((address) => owner.includes(address))) said.push(status)
  return said.includes('free') ? 'free' : said.includes('tentative') ? 'tentative' : 'busy'
}

export function periodStatus(freeBusy: Property): Status {
  return PERIOD_TYPES[freeBusy.parameters.fbtype?.trim().toUpperCase() ?? ''] ?? 'busy'
}
