/** What becomes of a guest's claim. Every app works this out alike, so the organiser can be away. */
import { LIMITS } from '../../../shared/limits.ts'
import type { Contents, Item } from '../model/contents.ts'
import type { EntryOf } from '../model/entries.ts'
import type { Seat } from '../model/seats.ts'
import { holderIds, trusteeIn, type Dismissal, type Terms } from '../model/terms.ts'
import { isListOpen } from './open-list.ts'

/** An `agreed device` takes its seat from an earlier one as soon as it sends. */
type Admission = 'seated' | 'asking' | 'agreed device' | Dismissal

/** A hidden guest's seat takes their own link. */
export function passOfClaim(
  { passes, plan }: Terms,
  { proof, seat, added }: Pick<EntryOf<'claim'>, 'proof' | 'seat' | 'added'>,
): Terms['passes'][number] | undefined {
  const anyLink = !plan.hideGuests || added !== undefined
  return passes.find(
    (each) => each.pass === proof?.pass && (each.seat === undefined ? anyLink : each.seat === seat),
  )
}

/** A holder's key and counts live on its device, so its seat cannot move. Nor can the organiser's. */
export function canMove(terms: Terms, seat: string): boolean {
  return terms.plan.protocol === 'sealed' && seat !== terms.organiser && !holderIds(terms).includes(seat)
}

/** Whether the terms have yet to answer it. */
export function isPending({ writer, entry }: Item<'claim'>, terms: Terms): boolean {
  const isDismissed = terms.dismissed.some(({ peer, joinId }) => peer === writer && joinId === entry.joinId)
  // A seat under a trustee's id would be taken for that holder.
  const isTrustees = trusteeIn(terms, writer) ?? trusteeIn(terms, entry.seat)
  return !terms.seats.includes(writer) && !entry.left && !isDismissed && !isTrustees
}

/** `seats` are as the claims before this one have left them. */
export function admissionOf(
  { writer, entry }: Item<'claim'>,
  terms: Terms,
  seats: Seat[],
  contents: Contents,
): Admission {
  const isInvited = passOfClaim(terms, entry) !== undefined
  const isAgreedDevice = terms.newDevices?.some(({ peer, seat }) => peer === writer && seat === entry.seat)
  if (!isInvited && !isAgreedDevice && !terms.asking.includes(writer)) return 'unknown'

  const wouldMove = entry.newDevice && seats.some(({ id, peer }) => id === entry.seat && peer)
  if (wouldMove && isAgreedDevice) {
    // The earlier device's answer counts until the new one sends, unless the seat has since been made a holder's.
    const answer = contents.of(writer, 'answer')?.entry
    const hasSent = answer?.sent !== undefined && answer.joinId === entry.joinId
    return hasSent || !canMove(terms, entry.seat) ? 'seated' : 'agreed device'
  }
  if (wouldMove && canMove(terms, entry.seat)) return 'asking'

  const isWelcome = terms.autoAdmit && isInvited && !terms.barred.includes(writer)
  return obstacle(terms, seats, entry) ?? (isWelcome ? 'seated' : 'asking')
}

/** Why this claim can have no seat, if it cannot. */
function obstacle(
  terms: Terms,
  seats: Seat[],
  { seat: wanted, added }: EntryOf<'claim'>,
): Dismissal | undefined {
  const seat = seats.find(({ id }) => id === wanted)
  if (added === undefined) return seat && !seat.peer ? undefined : 'taken'
  if (!isListOpen(terms, added)) return 'finished'
  return seat || seats.length >= LIMITS.participants ? 'taken' : undefined
}
