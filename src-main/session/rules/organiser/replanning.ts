/** Changes to the plan and to who is in it. */
import { quoted } from '../../../../shared/checked.ts'
import { InputError } from '../../../../shared/errors.ts'
import type { Plan, ResolvedPlan } from '../../../../shared/plan/plan.ts'
import { resolvePlan } from '../../../../shared/plan/resolve.ts'
import { THIS_VERSION } from '../../../../shared/version.ts'
import { changeOfPlan, scopeOf } from '../consent.ts'
import { same } from '../../records/digest.ts'
import { masked, personAlias, unmasked } from '../names.ts'
import type { OrganiserState } from '../../model/state.ts'
import type { Overview } from '../overview.ts'
import type { Situation } from '../../model/situation.ts'
import { seatOf } from '../../model/terms.ts'
import { relinked, rotated } from './links.ts'
import { dismiss, isPast, placesFor, revised, roundAfterReseating, vacate } from './revising.ts'
import { mostHolders } from '../../../../shared/privacy/holders.ts'
import { planForTrustees } from '../../../../shared/api/trustees.ts'
import { listed } from '../../../../shared/words/text.ts'
import { newFeatureIn, runsRelease3 } from '../../records/release-2.ts'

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

  const scopeIn = (each: ResolvedPlan): ReturnType<typeof scopeOf> => scopeOf(each, 0)
  const disturbs = changeOfPlan(scopeIn(terms.plan), scopeIn(plan)) !== undefined
  const policy = ({ holders, protocol, meetings }: ResolvedPlan): unknown => [
    holders,
    protocol,
    meetings.length > 1,
  ]
  const areTooMany = terms.holders.length > mostHolders(plan)
  const lost = gone.some(({ role }) => role === 'holder')
  const first = plan.holders === 'first' && plan.protocol === 'sealed'
  const everyone = plan.holders === 'all' || plan.protocol === 'psyncbb'
  const anew =
    !same(policy(plan), policy(terms.plan)) || areTooMany || everyone || (!first && (disturbs || lost))
  const holders =
    anew || terms.trustees
      ? placesFor(resolved, me, names, terms.trustees)
      : terms.holders.map((id) => (id !== null && ids.includes(id) ? id : null))

  const reseats = !same(holders, terms.holders) || gone.length > 0

  let next = revised(
    { ...state, source, names, added: state.added.filter((id) => ids.includes(id)), departed: undefined },
    {
      plan,
      seats: ids.map((id) => seatOf(terms, id) ?? null),
      holders,
      vacancy: terms.vacancy + Number(first && (anew || lost)),
      round: disturbs ? terms.round + 1 : reseats ? roundAfterReseating(overview) : terms.round,
      newDevices: terms.newDevices?.filter(({ seat }) => ids.includes(seat)),
      ahead:
        disturbs || (plan.open && plan.deadline !== terms.plan.deadline)
          ? undefined
          : terms.ahead?.filter((id) => ids.includes(id)),
      awaited:
        now < (plan.deadline ?? Infinity)
          ? []
          : ids.filter((id) => terms.awaited.includes(id) || newcomers.includes(id)),
      timeless: terms.timeless && isPast(plan, now),
    },
  )
  for (const { peer, claim } of gone)
    if (peer) next = revised(next, dismiss(next.terms, peer, claim?.joinId ?? state.joinId, 'removed'))
  // Those who were dropped still hold the invitation, so it changes.
  return gone.some(({ peer }) => peer)
    ? rotated(next, overview, ({ seat }) => seat === undefined)
    : relinked(next)
}

/** Throws if the new terms use something that an app in the plan could not follow. */
export function checkEveryoneCanFollow(
  { terms, self }: OrganiserState,
  before: Overview,
  { contents }: Situation,
): void {
  const feature = newFeatureIn(terms)
  if (!feature || newFeatureIn(before.terms)) return
  const outdated = before.shown.participants.filter((_, index) => {
    const { peer } = before.seats[index]
    return peer !== undefined && peer !== self && terms.seats.includes(peer) && !runsRelease3(contents, peer)
  })
  if (outdated.length > 0)
    throw new InputError(
      `${listed(outdated.map(({ name }) => name))} must update Tacit, and open it once, before this plan can use ${feature}. ${THIS_VERSION}`,
    )
}

/** The same plan again reopens it, and asks everyone to send again. */
export function replan(state: OrganiserState, plan: Plan, overview: Overview, now: number): OrganiserState {
  const { terms } = state
  const given = terms.trustees ? planForTrustees(plan) : plan
  const current = sourceOf(state)
  if (same(given, current))
    return revised(state, { round: terms.round + 1, epoch: terms.epoch + 1, ahead: undefined })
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
  const { terms } = state
  const next = revised(state, {
    ...vacate(terms, [seat]),
    ...dismiss(terms, peer, claim?.joinId ?? state.joinId, 'removed'),
    round: roundAfterReseating(overview),
  })
  return rotated(next, overview, (link) => (link.seat ?? seat) === seat)
}
