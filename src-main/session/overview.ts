/** A plan as one app sees it at one instant. It is worked out afresh after every event, so a restart cannot leave it wrong. */
import type { ResolvedPlan } from '../../shared/plan.ts'
import { answersIn, proposalOf, type Proposal } from './call.ts'
import { changeOfKeys, changeSince, scopeDigest, scopeOf, spent, type Places, type Scope } from './consent.ts'
import { hash } from './digest.ts'
import { unmasked } from './names.ts'
import { currentOf, type Read } from './outcomes.ts'
import type { Contents } from './records/contents.ts'
import { verdictsOn, type Verdict } from './records/verdict.ts'
import {
  groupOf,
  groupsIn,
  holderKeysOf,
  isFit,
  isListOpen,
  participantOf,
  rosterOf,
  withAttendee,
  type Roster,
} from './roster.ts'
import type { Send, SessionState } from './stored/state.ts'
import type { Terms } from './terms.ts'
import { isHolder, keysIn, seatStatesOf, type SeatState } from './seat-states.ts'

/** All that a session knows. Nothing else goes into what it does next. */
export interface Situation {
  state: SessionState
  contents: Contents
  now: number
  /** Who has the board open, this app included. */
  present: string[]
  /** By the id of their record: the sealed texts that have been opened, and undefined for those that could not be. */
  opened: Map<string, Uint8Array | undefined>
  /** Whether the board has stored all that this app has written. */
  delivered: boolean
  /** What this app says of itself. */
  own: { addresses: string[]; durable: boolean; running?: string; stop?: string }
}

export interface Overview {
  terms: Terms
  roster: Roster
  seats: SeatState[]
  /** Oneself, once seated. */
  ownSeat?: SeatState
  /** The plan that one answers: the roster's, with oneself in it even before admission. */
  plan: ResolvedPlan
  /** The same with the names that one knows. */
  shown: ResolvedPlan
  scope: Scope
  /** The group with which one would offer to hold, while a place is open. */
  offer?: string
  /** The holders that a Send now would be for. */
  places: Places
  /** One's Send, unless it was taken back or no longer covers the plan; and if it does not, why. */
  send?: Send
  change?: string
  /** Complete verdicts that have yet to be read, and a run whose runners signed different things. */
  unread: Verdict[]
  disputed?: Verdict
  /** A run is under way here, or at a holder who is online. */
  running?: string
  current?: Read
  proposal?: Proposal
}

/** What `accept` takes. Anyone may join an open plan at any moment, and that must not spoil a click on Send. */
export function consentToken({ plan, scope, places }: Pick<Overview, 'plan' | 'scope' | 'places'>): string {
  return hash(
    'consent',
    plan.open ? [scope.method, scope.meetings[0].times, scope.epoch] : scopeDigest(scope),
    places,
  )
}

/**
 * Whether `token` named this plan with the holders `then`, and a Send to those would still be good. A guest may take
 * a holder's seat at any moment, and that must not spoil a click either.
 */
export function isStillGood(token: string, then: Places, overview: Overview, me: string): boolean {
  const { plan, scope, places } = overview
  return (
    consentToken({ plan, scope, places: then }) === token &&
    changeSince({ plan, scope, holders: then, volunteer: false }, { plan, scope, holders: places }, me) ===
      undefined
  )
}

/** Undefined until the plan has been read from its board. */
export function overviewOf(situation: Situation): Overview | undefined {
  const { state, contents, now, present, own } = situation
  const { terms, me, self, ledger } = state
  if (!terms) return undefined
  const roster = rosterOf(terms, contents)
  const scopeIn = (plan: ResolvedPlan): Scope => scopeOf(plan, terms.epoch)
  const seats = seatStatesOf({ terms, roster, scope: scopeIn(roster.plan), contents, ledger, present, now })
  const ownSeat = seats.find(({ peer }) => peer === self)
  const adding = state.role === 'guest' && state.added !== undefined && !seats.some(({ id }) => id === me)
  const plan = adding
    ? withAttendee(roster.plan, participantOf(roster.plan, { seat: me, who: state.who }))
    : roster.plan
  const scope = scopeIn(plan)
  const current = currentOf(state, () => answersIn(seats))

  const group = plan.hideGuests ? state.names.group : groupOf(terms, plan, me)
  const fit = isFit(group, roster.places, groupsIn(terms, plan, roster.seats, contents))
  const offer =
    fit && !isHolder(roster.places, me) && current?.result.status !== 'scheduled' ? group : undefined
  const open = offer !== undefined && ownSeat ? roster.places.indexOf(null) : -1
  const places = roster.places.map((place, index) => (index === open ? { id: me, peer: self } : place))

  const { unread, disputed } = verdictsOn(state, contents, roster)
  const running =
    own.running ??
    seats.find(
      ({ role, peer = '', status }) =>
        role === 'holder' && peer !== self && present.includes(peer) && status?.running,
    )?.status?.running
  const last = state.sendStands ? state.sends.at(-1) : undefined
  const settled = current !== undefined || running !== undefined || unread.length > 0
  const change = last
    ? (changeSince(last, { plan, scope, holders: places }, me) ??
      // A Send that release 2 stored names no keys, but its answer on the board does.
      changeOfKeys(last.keys ?? keysIn(ownSeat?.sent), holderKeysOf(roster)) ??
      (settled ? undefined : spent(last.used, scope)))
    : state.change
  const due = !state.closed && !current && unread.length === 0 && !isListOpen(terms, now)

  return {
    terms,
    roster,
    // Once there is a result, it is those who were not in it that are left out.
    seats: current
      ? seats.map((each) => ({ ...each, skipped: !(current.people?.includes(each.id) ?? true) }))
      : seats,
    ownSeat,
    plan,
    shown: unmasked(plan, terms.organiser, state.names),
    scope,
    offer,
    places,
    send: change ? undefined : last,
    change,
    unread,
    disputed,
    running,
    current,
    proposal: due ? proposalOf(terms, roster.plan, scopeIn(roster.plan), seats) : undefined,
  }
}
