/** A plan as one app sees it at one instant. It is worked out afresh after every event, so a restart cannot leave it wrong. */
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { answersDigest, answersOnBoard, proposalOf, type Proposal } from './call.ts'
import {
  changeOfKeys,
  changeSince,
  consentIn,
  scopeDigest,
  scopeOf,
  spent,
  type Places,
  type Scope,
} from './consent.ts'
import { hash } from '../records/digest.ts'
import { unmasked } from './names.ts'
import { openPlaceFor, type OpenPlace } from './open-place.ts'
import { ANSWERED_ELSEWHERE, isAnsweredElsewhere, ownVersion } from './other-copy.ts'
import { currentOf, type Read } from './outcomes.ts'
import { runsRelease3 } from '../records/release-2.ts'
import { verdictsOn, type Verdict } from '../records/verdict.ts'
import { holderKeysOf, isListOpen, participantOf, rosterOf, withAttendee, type Roster } from './roster.ts'
import { keysIn, seatStatesOf, trusteesOf, type Party, type SeatState } from './seat-states.ts'
import type { Situation } from '../model/situation.ts'
import { isTrustee, type Send } from '../model/state.ts'
import { expiryOf, type Terms } from '../model/terms.ts'
import { lastEdition } from './sending.ts'

const EARLIER_DEVICE = 'The answer from your earlier device counts until you send one from this one.'

export interface Overview {
  terms: Terms
  roster: Roster
  seats: SeatState[]
  trustees: Party[]
  /** The holders, trustees among them, and the volunteers. */
  runners: Party[]
  /** Whether a run would find the nearest schedule by hardships, which every runner must be able to do. */
  weighsHardships: boolean
  /** Oneself, once seated. */
  ownSeat?: SeatState
  /** Whether one is seated, or is a new device that will be as soon as it sends. */
  admitted: boolean
  /** The plan that one answers: the roster's, with oneself in it even before admission. */
  plan: ResolvedPlan
  /** The same with the names that one knows. */
  shown: ResolvedPlan
  scope: Scope
  openPlace?: OpenPlace
  /** The holders that a Send now would be for. */
  places: Places
  /** One's Send, unless it was taken back or no longer covers the plan; and if it does not, why. */
  send?: Send
  change?: string
  /** Whether this app may take part in a run: with a Send that stands, or as a trustee that has not just ended one. */
  mayRun: boolean
  /** See other-copy.ts. */
  answeredElsewhere: boolean
  ownVersion: number
  /** Complete verdicts that have yet to be read, and a run whose runners signed different things. */
  unread: Verdict[]
  disputed?: Verdict
  /** A run is under way here, or at a holder who is online. */
  running?: string
  /** The result of the plan as it is now. */
  current?: Read
  /** There is none, and every start has passed. */
  expired: boolean
  /** The run that is due, once the plan waits for nobody's answer. */
  proposal?: Proposal
}

/** What `accept` takes. Anyone may join an open plan at any moment, and that must not spoil a click on Send. */
export function consentToken({ plan, scope, places }: Pick<Overview, 'plan' | 'scope' | 'places'>): string {
  const [{ times, observers = [] }] = scope.meetings
  return hash(
    'consent',
    plan.open ? [scope.method, times, scope.epoch, ...observers] : scopeDigest(scope),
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

/** Why one's own Send does not cover the plan and its holders as they are now, if it does not. */
export function changeSinceSend(
  send: Send,
  overview: Pick<Overview, 'terms' | 'plan' | 'scope' | 'places' | 'roster' | 'ownSeat'>,
  me: string,
): string | undefined {
  const { terms, plan, scope, places, roster, ownSeat } = overview
  // A Send that release 2 stored names no keys, but its answer on the board does.
  const keys = send.keys ?? keysIn(ownSeat?.sent)
  const offer = { plan, scope, holders: places }
  return (
    changeSince(send, offer, me) ??
    // The holders know less of a Send, and may be the stricter. They would then wait for another, so it must be asked for.
    changeSince(consentIn(send, plan), offer, me) ??
    changeOfKeys(keys, holderKeysOf(roster), terms)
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
  const trustees = trusteesOf(roster, contents)
  const runners = [...seats.filter(({ role }) => role), ...trustees]
  const weighsHardships =
    roster.plan.ifNone !== undefined &&
    runners.every(({ peer, claim }) => !peer || !claim || peer === self || runsRelease3(contents, peer))
  const ownSeat = seats.find(({ peer }) => peer === self)
  const adding = state.role === 'guest' && state.added !== undefined && !seats.some(({ id }) => id === me)
  const plan = adding
    ? withAttendee(roster.plan, participantOf(roster.plan, { seat: me, who: state.who }))
    : roster.plan
  const scope = scopeIn(plan)
  const last = state.sendStands ? state.sends.at(-1) : undefined
  // One's own first answer outdates a result of no solution even before the board has it.
  const unposted =
    last && ownSeat && !ownSeat.answer
      ? [{ peer: self, send: last.id, edition: lastEdition(last).edition }]
      : []
  const current = currentOf(state, () => answersDigest([...answersOnBoard(seats), ...unposted]))

  const isAgreed = current?.result.status === 'scheduled'
  const openPlace = isAgreed ? undefined : openPlaceFor(situation, { terms, roster, plan, seats })
  const open = openPlace?.takes && ownSeat ? roster.places.indexOf(null) : -1
  const places = roster.places.map((place, index) => (index === open ? { id: me, peer: self } : place))

  const { unread, disputed } = verdictsOn(state, contents, roster)
  const running =
    own.running ??
    runners.find(
      ({ role, peer = '', status }) =>
        role === 'holder' && peer !== self && present.includes(peer) && status?.running,
    )?.status?.running
  const isBusy = running !== undefined || unread.length > 0
  const isAgreedDevice = roster.agreedDevices.includes(self)
  const answeredElsewhere = !state.closed && isAnsweredElsewhere(situation)
  const changeOf = (): string | undefined => {
    if (answeredElsewhere) return ANSWERED_ELSEWHERE
    if (!last) return state.change ?? (isAgreedDevice ? EARLIER_DEVICE : undefined)
    const change = changeSinceSend(last, { terms, plan, scope, places, roster, ownSeat }, me)
    return change ?? (current || isBusy ? undefined : spent(last.used, scope))
  }
  const change = changeOf()
  const isPast = now > expiryOf(terms)
  const due = !state.closed && !current && !isPast && unread.length === 0 && !isListOpen(terms, now)

  return {
    terms,
    roster,
    // Once there is a result, it is those who were not in it that are left out.
    seats: current
      ? seats.map((each) => ({ ...each, skipped: !(current.people?.includes(each.id) ?? true) }))
      : seats,
    trustees,
    runners,
    weighsHardships,
    ownSeat,
    admitted: ownSeat !== undefined || isAgreedDevice,
    plan,
    shown: unmasked(plan, terms.organiser, state.names),
    scope,
    openPlace,
    places,
    send: change ? undefined : last,
    change,
    mayRun: isTrustee(state) ? state.fault === undefined : last !== undefined && !change,
    answeredElsewhere,
    ownVersion: ownVersion(situation),
    unread,
    disputed,
    running,
    current,
    // Until the board has been asked, it may hold a result that is not known here.
    expired: isPast && !current && !isBusy && situation.keeper.tried,
    proposal: due ? proposalOf(terms, roster.plan, scopeIn(roster.plan), seats, weighsHardships) : undefined,
  }
}
