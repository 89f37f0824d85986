/**
 * The plan's one list of holders. What a plan's file and its trustees call for is resolved here, and everything else
 * goes by the list in the terms.
 */
import { holdersBeside, planForTrustees } from '../../../../shared/api/trustees.ts'
import { quoted } from '../../../../shared/checked.ts'
import { InputError } from '../../../../shared/errors.ts'
import { checkKnown, checkPlan } from '../../../../shared/plan/checks.ts'
import type { ResolvedPlan } from '../../../../shared/plan/plan.ts'
import { isHeldByAll, organizationOf, plannedHolders } from '../../../../shared/privacy/holders.ts'
import type { Names } from '../../model/names.ts'
import type { Overview } from '../../model/overview.ts'
import type { OrganiserState } from '../../model/state.ts'
import { holderIds, seatOf, trusteeIn, type Holder, type Terms, type Trustee } from '../../model/terms.ts'
import { same } from '../../records/digest.ts'
import { personAlias, personId } from '../names.ts'
import type { ChosenTrustees } from '../trustees.ts'
import { dismissed, isOutdatedByReseating, revised } from './revising.ts'

/** `plan` has the real names. Open places go to `takers` first, who held such a place before. */
export function holdersFor(
  plan: ResolvedPlan,
  { me, names }: Pick<OrganiserState, 'me' | 'names'>,
  trustees: Trustee[] | undefined,
  takers: string[] = [],
): Holder[] {
  if (trustees)
    return [...holdersBeside(trustees.length, me), ...trustees.map(({ peer }) => peer)].map((id) => ({ id }))
  const { ids, open } = plannedHolders(plan, me)
  return [
    ...ids.map((id) => ({ id: personAlias(names, id) })),
    ...Array.from({ length: open }, (_, index): Holder => ({ id: takers.at(index), open: true })),
  ]
}

/**
 * The holders of an edited plan, which is given with its real names and as it goes on the board. Other holders mean
 * that everyone must send again, so an edit that asks nothing new of anyone keeps the same ones if it can.
 */
export function holdersAfterEdit(
  state: OrganiserState,
  edited: { resolved: ResolvedPlan; plan: ResolvedPlan; names: Names },
  asksAgain: boolean,
): Holder[] {
  const { terms, me } = state
  const { resolved, plan, names } = edited
  const hasGone = (id: string): boolean =>
    seatOf(terms, id) !== undefined && !plan.participants.some((each) => each.id === id)
  const callsForOthers = !same(plan.holders, terms.plan.holders) || isHeldByAll(plan)
  if (!asksAgain && !callsForOthers && !holderIds(terms).some(hasGone)) return terms.holders
  const takers = terms.holders.flatMap(({ id, open }) => (open && id !== undefined && !hasGone(id) ? id : []))
  return holdersFor(resolved, { me, names }, terms.trustees, takers)
}

/** Without `by`, an open place is opened again, and any other goes to someone who has answered. */
export function replaceHolder(
  state: OrganiserState,
  participant: string,
  by: string | undefined,
  overview: Overview,
): OrganiserState {
  const { terms, names } = state
  if (terms.trustees)
    throw new InputError('This plan’s holders follow from its trustees. Change those instead.')
  const people = by === undefined ? [participant] : [participant, by]
  checkKnown(people, overview.shown.participants, 'seat', 'participant')
  const [seat, successor] = people.map((id): string | undefined => personAlias(names, id))
  const place = terms.holders.findIndex(({ id }) => id === seat)
  if (place < 0 || terms.plan.protocol !== 'sealed')
    throw new InputError(`${quoted(participant)} is not a holder.`)
  if (successor !== undefined && holderIds(terms).includes(successor))
    throw new InputError(`${quoted(by)} is a holder already.`)

  if (terms.holders[place].open)
    return withHolders(state, { holders: terms.holders.with(place, { id: successor, open: true }) }, overview)
  if (terms.holders.some(({ open }) => open))
    throw new InputError('In this plan the organiser is always a holder.')

  // The new list is written into the plan, so that a later edit does not bring back the old.
  const chosen = successor ?? standInFor(place, overview)
  const ids = holderIds({ ...terms, holders: terms.holders.with(place, { id: chosen }) })
  if (ids.length < 2) throw new InputError('Nobody else has answered yet. Name who should take the place.')
  const plan = { ...terms.plan, holders: ids }
  checkPlan(plan)
  const source = { ...state.source, holders: ids.map((id) => personId(names, id)) }
  return withHolders({ ...state, source }, { plan, holders: ids.map((id) => ({ id })) }, overview)
}

/** Someone who has answered, if possible from another organization than the holders who stay. */
function standInFor(place: number, { terms, seats, shown }: Overview): string | undefined {
  const organizationAt = (id: string): string =>
    organizationOf(shown.participants[seats.findIndex((seat) => seat.id === id)])
  const holders = holderIds(terms)
  const staying = holders.toSpliced(place, 1).map(organizationAt)
  const others = seats.filter(({ id, answer }) => answer && !holders.includes(id))
  return (others.find(({ id }) => !staying.includes(organizationAt(id))) ?? others.at(0))?.id
}

/** A trustee that is let go is told so, and then erases what it holds. */
export function withTrustees(
  state: OrganiserState,
  { trustees, trusteeLinks }: ChosenTrustees,
  overview: Overview,
): OrganiserState {
  if (same(trustees, state.terms.trustees)) return { ...state, trusteeLinks }
  const source = planForTrustees(state.source)
  const plan = { ...state.terms.plan, holders: source.holders }
  const holders = holdersFor({ ...overview.shown, holders: source.holders }, state, trustees)
  let next = withHolders({ ...state, source, trusteeLinks }, { plan, trustees, holders }, overview)
  for (const { id, claim } of overview.trustees)
    if (claim && !trusteeIn(next.terms, id)) next = dismissed(next, id, claim.joinId, 'removed')
  return next
}

function withHolders(state: OrganiserState, change: Partial<Terms>, overview: Overview): OrganiserState {
  return revised(
    state,
    { ...change, ahead: undefined },
    { offers: true, results: isOutdatedByReseating(overview) },
  )
}
