/** How much mail a relay takes in any 24 hours, so that a leaked setup link cannot make it a source of spam. */
import { domainToASCII } from 'node:url'
import { sha256 } from '#platform/crypto'
import type { Spooled } from './spool.ts'

/** One person can have 12 meetings in a plan, and a plan 32 people. */
export const CAPS = { recipient: 40, plan: 600, all: 3_000, queued: 6_000 }
export type Caps = typeof CAPS

/** The same for the spellings that most providers take for one mailbox. */
export function recipientOf(address: string): string {
  const [local, domain] = address.normalize('NFKC').toLowerCase().split('@')
  const mailbox = `${local.replace(/\+.*/, '').replaceAll('.', '')}@${domainToASCII(domain) || domain}`
  return sha256(`tacit/3 recipient ${mailbox}`).toString('hex', 0, 16)
}

/** Why one more letter cannot be taken yet, if it cannot. */
export function capReached(
  caps: Caps,
  { today, queued }: { today: Spooled[]; queued: number },
  { plan, recipient }: Pick<Spooled, 'plan' | 'recipient'>,
): string | undefined {
  const later = 'Tacit hands it over later, if it is running.'
  if (today.filter((each) => each.recipient === recipient).length >= caps.recipient)
    return `The relay sends one address at most ${caps.recipient} messages a day. ${later}`
  if (today.filter((each) => each.plan === plan).length >= caps.plan)
    return `The relay sends at most ${caps.plan} messages a day for one plan. ${later}`
  if (today.length >= caps.all) return `The relay has sent all the mail that it may today. ${later}`
  if (queued >= caps.queued) return `The relay’s queue of mail is full. ${later}`
  return undefined
}
