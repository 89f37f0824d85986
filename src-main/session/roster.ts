/** The organiser's decisions on who sits where, as changes to the record. */
import { quoted } from '../../shared/checked.ts'
import type { RelayAccess } from '../../shared/connection.ts'
import { InputError } from '../../shared/errors.ts'
import { checkKnown } from '../../shared/plan-checks.ts'
import type { Plan, ResolvedPlan } from '../../shared/plan.ts'
import { resolvePlan } from '../../shared/resolve.ts'
import { adopting } from './acceptance.ts'
import type { Claim, Dismissal } from './messages.ts'
import type { OrganiserRecord } from './record.ts'
import { newToken, partyOf, seatOf, type Terms } from './terms.ts'

type Claims = OrganiserRecord['claims']

/** Bounds what strangers can make the organiser store. */
const MAX_ASKING = 64
const MAX_DISMISSED = 256

export interface Hosting {
  announce: boolean
  autoAdmit: boolean
}

export function organiserRecord(
  source: Plan,
  me: string,
  self: string,
  hosting: Hosting,
  relays: RelayAccess[],
): OrganiserRecord {
  const plan = resolvePlan(source)
  checkKnown([me], plan.participants, 'as', 'participant')
  const seats = plan.participants.map(({ id }) => (id === me ? { peer: self, edition: 0 } : null))
  return {
    role: 'organiser',
    id: newToken(),
    createdAt: Date.now(),
    self,
    me,
    relays,
    presence: {},
    runs: 0,
    terms: { revision: 0, plan, seats },
    source,
    secret: newToken(),
    ...hosting,
    claims: {},
  }
}

export function isDismissal(state: Claims[string]['state']): state is Dismissal {
  return state !== 'asking' && state !== 'seated' && state !== 'leaving'
}

export function withState(
  record: OrganiserRecord,
  peer: string,
  state: Claims[string]['state'],
): OrganiserRecord {
  return { ...record, claims: { ...record.claims, [peer]: { ...record.claims[peer], state } } }
}

/** Takes new seats or a new plan as the next revision, and answers every claim that this settles. */
function revised(record: OrganiserRecord, change: Partial<Terms>): OrganiserRecord {
  const terms = { ...record.terms, ...change, revision: record.terms.revision + 1 }
  const claims = Object.entries(record.claims).map(([peer, claim]): [string, Claims[string]] => {
    if (isDismissal(claim.state)) return [peer, claim]
    if (partyOf(terms, peer) >= 0)
      return [peer, claim.state === 'asking' ? { ...claim, state: 'seated' } : claim]
    if (claim.state !== 'asking')
      return [peer, { ...claim, state: claim.state === 'leaving' ? 'left' : 'removed' }]
    return [peer, seatOf(terms, claim.seat) === null ? claim : { ...claim, state: 'taken' }]
  })
  const presence = Object.entries(record.presence).filter(([peer]) => partyOf(terms, peer) >= 0)
  return {
    ...record,
    ...adopting(record, terms),
    claims: Object.fromEntries(claims),
    presence: Object.fromEntries(presence),
  }
}

function reseated(record: OrganiserRecord, participant: string, peer: string | undefined): OrganiserRecord {
  const { plan, seats } = record.terms
  const taken = peer === undefined ? null : { peer, edition: 0 }
  return revised(record, {
    seats: seats.map((seat, party) => (plan.participants[party].id === participant ? taken : seat)),
  })
}

export function asking(record: OrganiserRecord, peer: string): Claims[string] {
  const claim = Object.hasOwn(record.claims, peer) ? record.claims[peer] : undefined
  if (claim?.state !== 'asking') throw new InputError('That request is no longer open.')
  return claim
}

export function admitting(record: OrganiserRecord, peer: string): OrganiserRecord {
  return reseated(record, asking(record, peer).seat, peer)
}

/** A claim with a ticket not seen before, from someone entitled to ask. Undefined if too many are asking. */
export function claiming(
  record: OrganiserRecord,
  peer: string,
  claim: Claim,
  invited: boolean,
): OrganiserRecord | undefined {
  const earlier = Object.entries(record.claims).filter(([other]) => other !== peer)
  const rivals = earlier.filter(([, each]) => each.state === 'asking' && each.invited === invited)
  if (rivals.length >= MAX_ASKING) return undefined
  const forgotten = earlier.filter(([, { state }]) => isDismissal(state)).slice(0, -MAX_DISMISSED)
  const kept = Object.fromEntries(earlier.filter((entry) => !forgotten.includes(entry)))
  const last = record.claims[peer] as Claims[string] | undefined
  const unwelcome =
    last !== undefined && (last.unwelcome || last.state === 'refused' || last.state === 'removed')
  const asked: OrganiserRecord = {
    ...record,
    claims: { ...kept, [peer]: { ...claim, invited, unwelcome, state: 'asking' } },
  }

  // Someone on the roster has lost their copy of the plan, and their frozen answers with it.
  if (partyOf(record.terms, peer) >= 0) return revised(asked, {})
  return seatOf(record.terms, claim.seat) === null ? asked : withState(asked, peer, 'taken')
}

export function releasing(record: OrganiserRecord, peer: string): OrganiserRecord {
  return reseated(record, record.claims[peer].seat, undefined)
}

/** The one removed still holds the invitation, so its secret changes. */
export function removing(record: OrganiserRecord, participant: string): OrganiserRecord {
  if (participant === record.me)
    throw new InputError('The organiser cannot be removed. Cancel the plan instead.')
  if (!seatOf(record.terms, participant))
    throw new InputError(`Nobody holds the seat ${quoted(participant)}.`)
  return { ...reseated(record, participant, undefined), secret: newToken() }
}

/** Everyone whose participant id is still in the plan keeps their seat. */
export function replanning(record: OrganiserRecord, source: Plan, plan: ResolvedPlan): OrganiserRecord {
  const seats = plan.participants.map(({ id }) => seatOf(record.terms, id) ?? null)
  if (!seats.some((seat) => seat?.peer === record.self))
    throw new InputError(`participants must still list the organiser, ${quoted(record.me)}`)
  const dropped = seats.filter(Boolean).length < record.terms.seats.filter(Boolean).length
  return { ...revised(record, { plan, seats }), source, secret: dropped ? newToken() : record.secret }
}
