/** Whether an event takes its owner's time. */
import { createHash } from 'node:crypto'
import { all, type Component, keyword } from './components.ts'
import type { Property } from './property.ts'

export type Status = 'busy' | 'tentative' | 'free'

/** The values that make a difference, by property. Any other leaves an event busy. */
export const KEYWORDS: Record<string, Partial<Record<string, Status>>> = {
  status: { CANCELLED: 'free', CANCELED: 'free', TENTATIVE: 'tentative' },
  transp: { TRANSPARENT: 'free' },
  'x-microsoft-cdo-busystatus': { FREE: 'free', WORKINGELSEWHERE: 'free', TENTATIVE: 'tentative' },
}
const KEYWORD_NAMES = Object.keys(KEYWORDS)
const ANSWERS: Partial<Record<string, Status>> = { DECLINED: 'free', TENTATIVE: 'tentative' }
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
  return HASHED + createHash('sha256').update(address).digest('hex')
}

/** Apple names attendees by an id of its own, with the address as a parameter. */
export function addressesOf({ value, parameters }: Property): string[] {
  return [value, parameters.email ?? ''].map(plainAddress).filter(Boolean)
}

/** The forms in which the owner's address may stand in a calendar. */
export function ownAddresses(email: string | undefined): string[] {
  const address = plainAddress(email ?? '')
  return address ? [address, hashedAddress(address)] : []
}

export function answerOf(attendee: Property): Status | undefined {
  return ANSWERS[attendee.parameters.partstat?.trim().toUpperCase() ?? '']
}

export function isCancelled(event: Component): boolean {
  return KEYWORDS.status[keyword(event, 'status') ?? ''] === 'free'
}

/** The freest of all that the event says, since a program that changes one field leaves the others as they were. */
export function eventStatus(event: Component, owner: string[]): Status {
  const said = KEYWORD_NAMES.map((name) => KEYWORDS[name][keyword(event, name) ?? ''])
  if (owner.length > 0)
    for (const attendee of all(event, 'attendee'))
      if (addressesOf(attendee).some((address) => owner.includes(address))) said.push(answerOf(attendee))
  return said.includes('free') ? 'free' : said.includes('tentative') ? 'tentative' : 'busy'
}

export function periodStatus(freeBusy: Property): Status {
  return PERIOD_TYPES[freeBusy.parameters.fbtype?.trim().toUpperCase() ?? ''] ?? 'busy'
}
