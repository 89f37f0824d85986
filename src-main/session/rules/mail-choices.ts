/**
 * What guests and the organiser tell each other about mail. A guest's address and zone are sealed to the organiser.
 * The terms say only whether mail goes out by itself, and for which seats the plan lists an address.
 */
import type { Addressee, GuestMail, MailChoice } from '../../../shared/api/mail.ts'
import type { Overview } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import type { GuestState, OrganiserState } from '../model/state.ts'
import { same } from '../records/digest.ts'
import { readMailNote, type Note } from '../records/notes.ts'
import { personAlias, personId } from './names.ts'
import { revised } from './organiser/revising.ts'

/** A guest can give anyone's address, so only so many changes are taken. A refusal always is. */
const MOST_CHOICES = { guest: 5, plan: 128 }

export function withMailChoice(state: GuestState, { email, refuses }: MailChoice, zone: string): GuestState {
  const choice = refuses ? { refuses } : { email, zone }
  if (same(choice, state.mailChoice?.choice)) return state
  return { ...state, mailChoice: { choice, edition: (state.mailChoice?.edition ?? 0) + 1 } }
}

export function mailNoteDue(
  { state, contents }: Situation,
  { answeredElsewhere }: Overview,
): Note | undefined {
  if (state.role !== 'guest' || !state.mailChoice || answeredElsewhere) return undefined
  const { self, organiserPeer, joinId, mailChoice } = state
  const key = contents.of(organiserPeer, 'claim')?.entry.key
  if (!key) return undefined
  const entry = { kind: 'mail', joinId, key, edition: mailChoice.edition } as const
  if (same(entry, contents.of(self, 'mail')?.entry)) return undefined
  return { entry, reader: organiserPeer, key, content: mailChoice.choice }
}

const earlierDeviceOf = ({ terms }: Overview, peer: string | undefined): string | undefined =>
  terms.newDevices?.find((each) => each.peer === peer)?.from

/**
 * The organiser's app keeps what seated guests have chosen, since a board drops the records of a device that has gone.
 * A new device that chooses nothing takes over the earlier one's choice, since the terms remember only one before it.
 */
export function withGuestsChoices(
  state: OrganiserState,
  { contents, opened }: Situation,
  overview: Overview,
): OrganiserState {
  const { mailChoices = [] } = state
  for (const { peer = '', claim } of overview.seats) {
    const note = contents.of(peer, 'mail')
    const own = note && note.entry.joinId === claim?.joinId && readMailNote(opened.get(note.id))
    const earlier = mailChoices.filter((each) => each.peer === peer)
    const last = earlier.at(-1)?.choice
    const from = earlierDeviceOf(overview, peer)
    const choice = own || last || mailChoices.findLast((each) => each.peer === from)?.choice
    if (!choice || same(choice, last) || (choice.refuses && last?.refuses)) continue
    const hasRoom = earlier.length < MOST_CHOICES.guest && mailChoices.length < MOST_CHOICES.plan
    if (hasRoom || choice.refuses) return { ...state, mailChoices: [...mailChoices, { peer, choice }] }
  }
  return state
}

export function withMailInTerms(state: OrganiserState): OrganiserState {
  const { source, names, me, mailAccess } = state
  const listed = source.participants.flatMap(({ id, email }) =>
    email && id !== me ? personAlias(names, id) : [],
  )
  const automatic = mailAccess !== undefined
  return revised(state, { mail: automatic || listed.length > 0 ? { automatic, listed } : undefined })
}

/** `peers` are the devices that have sat in the seat, the latest first. */
export function addresseeOf(
  { source, names, mailChoices = [] }: OrganiserState,
  seat: string,
  peers: (string | undefined)[],
): Addressee {
  const id = personId(names, seat)
  const [{ email: given, zone, refuses } = {}] = peers.flatMap(
    (peer) => mailChoices.findLast((each) => each.peer === peer)?.choice ?? [],
  )
  return { id, listed: source.participants.find((each) => each.id === id)?.email, given, zone, refuses }
}

export function addresseesOf(state: OrganiserState, overview: Overview): Addressee[] {
  return overview.seats.map(({ id, peer }) => addresseeOf(state, id, [peer, earlierDeviceOf(overview, peer)]))
}

export function guestMailOf({ me, mailChoice }: GuestState, { terms }: Overview): GuestMail {
  const { automatic = false, listed = [] } = terms.mail ?? {}
  const { email, refuses } = mailChoice?.choice ?? {}
  return { automatic, listed: listed.includes(me), email, refuses }
}
