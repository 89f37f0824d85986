/** Changes to the plan and to who is in it. */
import { planForTrustees } from '../../../../shared/api/trustees.ts'
import { quoted } from '../../../../shared/checked.ts'
import { InputError } from '../../../../shared/errors.ts'
import type { Plan } from '../../../../shared/plan/plan.ts'
import { resolvePlan } from '../../../../shared/plan/resolve.ts'
import type { Overview } from '../../model/overview.ts'
import type { OrganiserState } from '../../model/state.ts'
import { seatOf } from '../../model/terms.ts'
import { same } from '../../records/digest.ts'
import { masked, personAlias, unmasked } from '../names.ts'
import { changeOfPlan, scopeOf } from '../send/consent.ts'
import { holdersAfterEdit } from './holders.ts'
import { relinked, rotated } from './links.ts'
import { dismissed, isOutdatedByReseating, isPast, revised, vacated } from './revising.ts'

/** The plan file, with those who have added themselves. */
export function sourceOf({ source, added, terms, names }: OrganiserState): Plan {
  const people = unmasked(terms.plan, terms.organiser, names).participants
  return withAdded(
    source,
    people.filter((_, index) => added.includes(terms.plan.participants[index].id)),
  )
}

function withAdded(source: Plan, added: Plan['participants']): Plan {
  const missing = added.filter(({ id }) => !source.participants.some((each) => each.id === id))
  if (missing.length === 0) return source
  const [first, ...others] = source.meetings
  return {
    ...source,
    participants: [...source.participants, ...missing],
    meetings: [{ ...first, optional: [...first.optional, ...missing.map(({ id }) => id)] }, ...others],
  }
}

/** Takes a new plan. Everyone whose id is still in it keeps their seat, and holders keep their places where they can. */
function withPlan(state: OrganiserState, source: Plan, overview: Overview, now: number): OrganiserState {
  const { seats } = overview
  const { terms, me, salt } = state
  const resolved = resolvePlan(source)
  if (!resolved.participants.some(({ id }) => id === me))
    throw new InputError(`participants must still list the organiser, ${quoted(me)}`)
  if (Boolean(resolved.hideGuests) !== Boolean(terms.plan.hideGuests))
    throw new InputError('hideGuests cannot change once the invitations are made. Make a new plan')
  const { plan, names } = masked(resolved, me, salt, state.names)
  const ids = plan.participants.map(({ id }) => id)
  const gone = seats.filter(({ id }) => !ids.includes(id))
  const newcomers = ids.filter((id) => seatOf(terms, id) === undefined)

  const asksAgain = changeOfPlan(scopeOf(terms.plan, 0), scopeOf(plan, 0)) !== undefined
  const holders = holdersAfterEdit(state, { resolved, plan, names }, asksAgain)
  const hasOtherHolders = !same(holders, terms.holders)
  const reseats = hasOtherHolders || gone.length > 0
  const reopensList = plan.open && plan.deadline !== terms.plan.deadline
  const isPastDeadline = now >= (plan.deadline ?? Infinity)

  let next = revised(
    { ...state, source, names, added: state.added.filter((id) => ids.includes(id)), departed: undefined },
    {
      plan,
      seats: ids.map((id) => seatOf(terms, id) ?? null),
      holders,
      newDevices: terms.newDevices?.filter(({ seat }) => ids.includes(seat)),
      ahead: asksAgain || reopensList ? undefined : terms.ahead?.filter((id) => ids.includes(id)),
      awaited: isPastDeadline ? ids.filter((id) => terms.awaited.includes(id) || newcomers.includes(id)) : [],
      timeless: terms.timeless && isPast(plan, now),
    },
    { results: asksAgain || (reseats && isOutdatedByReseating(overview)), offers: hasOtherHolders },
  )
  for (const { peer, claim } of gone)
    if (peer) next = dismissed(next, peer, claim?.joinId ?? state.joinId, 'removed')
  // Those who were dropped still hold the invitation, so it changes.
  return gone.some(({ peer }) => peer)
    ? rotated(next, overview, ({ seat }) => seat === undefined)
    : relinked(next)
}

/** The same plan again reopens it, and asks everyone to send again. */
export function replan(state: OrganiserState, plan: Plan, overview: Overview, now: number): OrganiserState {
  const { terms } = state
  const given = terms.trustees ? planForTrustees(plan) : plan
  const current = sourceOf(state)
  if (same(given, current)) return revised(state, { ahead: undefined }, { results: true, sends: true })
  // Someone may have added themself while the organiser was editing.
  const added = current.participants.filter(({ id }) => state.added.includes(personAlias(state.names, id)))
  return withPlan(state, given.open ? withAdded(given, added) : given, overview, now)
}

/** The one removed still holds the invitation, so it changes. */
export function freeSeat(
  state: OrganiserState,
  participant: string,
  overview: Overview,
  now: number,
): OrganiserState {
  const seat = personAlias(state.names, participant)
  if (seat === state.me) throw new InputError('The organiser cannot be removed. Cancel the plan instead.')
  const { peer, claim } = overview.seats.find(({ id }) => id === seat) ?? {}
  if (!peer) throw new InputError(`Nobody holds the seat ${quoted(participant)}.`)
  if (state.added.includes(seat)) {
    const source = sourceOf(state)
    const others = (ids: string[]): string[] => ids.filter((id) => id !== participant)
    const participants = source.participants.filter(({ id }) => id !== participant)
    const meetings = source.meetings.map((each) => ({
      ...each,
      required: others(each.required),
      optional: others(each.optional),
      observers: each.observers && others(each.observers),
    }))
    return withPlan(state, { ...source, participants, meetings }, overview, now)
  }
  const freed = vacated(state, seat, { results: isOutdatedByReseating(overview) })
  const next = dismissed(freed, peer, claim?.joinId ?? state.joinId, 'removed')
  return rotated(next, overview, (link) => (link.seat ?? seat) === seat)
}
