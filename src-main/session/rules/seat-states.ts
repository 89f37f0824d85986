/** Whose answers count. Every app works this out alike, and each holder does so for itself before a run. */
import { mostHolders } from '../../../shared/privacy/holders.ts'
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { changeOfKeys, changeSince, consentIn, spent } from './consent.ts'
import type { HolderKeys, Places, Scope, Use } from './consent.ts'
import type { Contents, Item } from '../records/contents.ts'
import type { EntryOf, Sent } from '../records/entries.ts'
import { holderKeysOf, type Seat, type Roster } from './roster.ts'
import type { Terms } from '../model/terms.ts'
import type { Read } from './outcomes.ts'
import { peerInRelease1 } from '../../migrations/format-1/leftovers.ts'
import type { SessionState } from '../model/state.ts'

export type AnswerState =
  /** No answer, or one that a holder cannot read. */
  | 'silent'
  /** Taken back, or not good for the plan as it is now. */
  | 'lapsed'
  /** Good, but for having been used as often as it may be. */
  | 'spent'
  /** Sent, but a holder's share of it is no longer on the board. Its owner's app still has it. */
  | 'lost'
  /** Sent before the holders were known. */
  | 'unsealed'
  /** A volunteer who is not online. */
  | 'away'
  | 'ready'

/** A participant or a trustee. */
export interface Party extends Seat {
  status?: EntryOf<'status'>
  /** Takes part in the run. */
  role?: 'holder' | 'volunteer'
}

export interface SeatState extends Party {
  answer?: Item<'answer'>
  sent?: Sent
  used: Use
  answerState: AnswerState
  /** The plan does not wait for them any more. */
  skipped: boolean
}

export interface SeatFacts {
  terms: Terms
  roster: Roster
  scope: Scope
  contents: Contents
  /** This app's own counts, which it trusts above the board's copy of them. */
  ledger: Record<string, Use>
  present: string[]
  now: number
}

export const ledgerKey = (peer: string, send: string): string => `${peer} ${send}`

/**
 * The holders to whom an envelope is sealed, once that can be done. With three holders of several meetings any two
 * can read everything anyway, so nobody waits for the third.
 */
export function recipientsOf(roster: Roster): Sent['sealedTo'] {
  const known = Object.entries(holderKeysOf(roster)).map(([peer, key]) => ({ peer, key }))
  return known.length >= (roster.plan.meetings.length > 1 ? 2 : roster.places.length) ? known : undefined
}

/** The keys to which an answer on the board is sealed. */
export function keysIn(sent: Sent | undefined): HolderKeys {
  return Object.fromEntries(sent?.sealedTo?.map(({ peer, key }) => [peer, key]) ?? [])
}

export function isHolder(places: Places, id: string): boolean {
  return places.some((place) => place?.id === id)
}

export function isOptional({ meetings }: ResolvedPlan, id: string): boolean {
  return !meetings.some(({ required }) => required.includes(id))
}

/** Whether the deadline, once it has passed, lets the plan go on without this person. */
export function isBoundByDeadline({ awaited, organiser }: Terms, plan: ResolvedPlan, id: string): boolean {
  return (
    plan.deadline !== undefined &&
    id !== organiser &&
    !awaited.includes(id) &&
    (plan.late === 'skip' || isOptional(plan, id))
  )
}

export function trusteesOf({ trustees }: Roster, contents: Contents): Party[] {
  return trustees.map((trustee) => {
    const status = contents.of(trustee.id, 'status')?.entry
    return {
      ...trustee,
      role: 'holder',
      status: status?.joinId === trustee.claim?.joinId ? status : undefined,
    }
  })
}

/** The highest count. Anyone can volunteer, so a volunteer is believed only as far as the holders have seen runs. */
function useOf(peer: string, sent: Sent | undefined, runners: Party[], ledger: SeatFacts['ledger']): Use {
  const reported = (role: SeatState['role']): Use[] =>
    runners.flatMap(
      (each) =>
        (each.role === role &&
          each.status?.uses.find((use) => use.peer === peer && use.send === sent?.send)) ||
        [],
    )
  const trusted = [
    ledger[ledgerKey(peer, sent?.send ?? '')] ?? { runs: 0, results: 0 },
    ...reported('holder'),
  ]
  const runs = Math.max(...trusted.map((use) => use.runs))
  const volunteered = reported('volunteer').map((use) => Math.min(runs, use.results))
  return { runs, results: Math.max(...trusted.map((use) => use.results), ...volunteered) }
}

/** The holder who says that its share of an answer is missing or cannot be read. Nobody else's word counts. */
export function objectorTo(answer: Item<'answer'>, runners: Party[]): Party | undefined {
  return runners.find(
    ({ peer, role, status }) =>
      role === 'holder' &&
      status?.unreadable.includes(answer.id) &&
      answer.entry.sent?.sealedTo?.some((each) => each.peer === peer),
  )
}

export function seatStatesOf({
  terms,
  roster,
  scope,
  contents,
  ledger,
  present,
  now,
}: SeatFacts): SeatState[] {
  const { plan, places } = roster
  let room = plan.protocol === 'sealed' && plan.meetings.length === 1 ? mostHolders(plan) - places.length : 0
  const answered = roster.seats.map((seat) => {
    const current = <K extends 'answer' | 'status'>(kind: K): Item<K> | undefined => {
      const item = seat.peer === undefined ? undefined : contents.of(seat.peer, kind)
      return (item?.entry as EntryOf<'answer' | 'status'> | undefined)?.joinId === seat.claim?.joinId
        ? item
        : undefined
    }
    const answer = current('answer')
    const sent = answer?.entry.sent
    const volunteers = (): boolean => sent?.volunteer === true && room-- > 0
    const role = isHolder(places, seat.id) ? 'holder' : volunteers() ? 'volunteer' : undefined
    return { answer, sent, status: current('status')?.entry, role, ...seat } as const
  })
  const runners = [...answered.filter(({ role }) => role), ...trusteesOf(roster, contents)]
  const recipients = recipientsOf(roster)
  const keys = holderKeysOf(roster)

  return answered.map((seat): SeatState => {
    const { id, peer = '', answer, sent, role } = seat
    const used = useOf(peer, sent, runners, ledger)
    const answerStateOf = (): AnswerState => {
      if (!answer) return 'silent'
      const objector = objectorTo(answer, runners)
      if (objector) return objector.status?.missing?.includes(answer.id) ? 'lost' : 'silent'
      if (!sent || changeSince(consentIn(sent, plan), { plan, scope, holders: places }, id)) return 'lapsed'
      if (changeOfKeys(keysIn(sent), keys, terms)) return 'lapsed'
      if (spent(used, scope)) return 'spent'
      if (role) return role === 'volunteer' && !present.includes(peer) ? 'away' : 'ready'
      if (sent.volunteer) return 'silent'
      const sealedTo = new Set(sent.sealedTo?.map(({ peer, key }) => `${peer} ${key}`))
      const held = recipients?.filter(({ peer, key }) => sealedTo.has(`${peer} ${key}`)).length
      return held === sent.sealedTo?.length && sealedTo.size >= 2 ? 'ready' : 'unsealed'
    }
    const answerState = answerStateOf()
    // Someone who is asked again has answered in time, and someone who is online is about to seal.
    const asked = sent !== undefined && ['lapsed', 'spent', 'lost'].includes(answerState)
    const late = !asked && now >= (plan.deadline ?? Infinity)
    const dismissed = terms.ahead?.includes(id) || (late && isBoundByDeadline(terms, plan, id))
    const needed = role === 'holder' && plan.protocol === 'sealed'
    const coming = answerState === 'ready' || (answerState === 'unsealed' && present.includes(peer))
    return { used, answerState, skipped: Boolean(dismissed) && !needed && !coming, ...seat }
  })
}

/** Whether the person in that seat is known to have read the plan's present result. */
export function isInformed(
  state: SessionState,
  current: Read | undefined,
  { peer = '', status, claim }: SeatState,
): boolean {
  if (!current) return false
  if (peer === state.self) return true
  return claim ? (status?.read ?? -1) >= current.number : peerInRelease1(state, peer).informed
}
