/** What the organiser can do about a plan that waits, or that has its result. */
import { quoted } from '../../../../shared/checked.ts'
import { InputError } from '../../../../shared/errors.ts'
import { organizationOf } from '../../../../shared/privacy/holders.ts'
import { checkKnown, checkPlan } from '../../../../shared/plan/checks.ts'
import { planForTrustees } from '../../../../shared/api/trustees.ts'
import { meetingsLeft } from '../call.ts'
import { same } from '../../records/digest.ts'
import { personAlias, personId } from '../names.ts'
import { isListOpen } from '../roster.ts'
import type { OrganiserState } from '../../model/state.ts'
import type { Overview } from '../overview.ts'
import { trusteeIn, type Terms } from '../../model/terms.ts'
import type { ChosenTrustees } from '../trustees.ts'
import { dismiss, placesFor, revised, roundAfterReseating } from './revising.ts'

/** Those whom the go-ahead would leave out. Holders are never left out, nor those who wait only for them. */
function unanswered({ seats, plan, terms }: Overview): string[] {
  const needed = ({ id, role }: Overview['seats'][number]): boolean =>
    id === terms.organiser || (role === 'holder' && plan.protocol === 'sealed')
  const sealable = terms.holders.filter((id) => id !== null).length >= 2
  return seats
    .filter(
      (seat) =>
        seat.answerState !== 'ready' && !needed(seat) && (sealable || seat.answerState !== 'unsealed'),
    )
    .map(({ id }) => id)
}

export function canGoAhead(overview: Overview, now: number): boolean {
  const { seats, plan, terms, current } = overview
  const left = unanswered(overview)
  const staying = seats.filter(({ id }) => !left.includes(id))
  const changes = isListOpen(terms, now) || seats.some(({ id, skipped }) => left.includes(id) && !skipped)
  const answered = staying.every(({ answerState }) => answerState === 'ready' || answerState === 'unsealed')
  const meetings = meetingsLeft(
    plan,
    staying.map(({ id }) => id),
  )
  return !current && changes && answered && staying.length >= 2 && meetings.length > 0
}

export function goAhead(state: OrganiserState, overview: Overview): OrganiserState {
  const left = unanswered(overview)
  const staying = overview.seats.flatMap(({ id }) => (left.includes(id) ? [] : id))
  if (staying.length < 2 || meetingsLeft(overview.plan, staying).length === 0)
    throw new InputError('Too few have answered for any meeting to take place.')
  return revised(state, { ahead: left })
}

/** A plan that names its holders gets the new one written in, so that a later change does not bring back the old. */
export function replaceHolder(
  state: OrganiserState,
  participant: string,
  by: string | undefined,
  overview: Overview,
): OrganiserState {
  const { terms, names } = state
  const { shown, seats } = overview
  if (terms.trustees)
    throw new InputError('This plan’s holders follow from its trustees. Change those instead.')
  checkKnown(by === undefined ? [participant] : [participant, by], shown.participants, 'seat', 'participant')
  const seat = personAlias(names, participant)
  if (!terms.holders.includes(seat) || terms.plan.protocol !== 'sealed')
    throw new InputError(`${quoted(participant)} is not a holder.`)
  if (by !== undefined && terms.holders.includes(personAlias(names, by)))
    throw new InputError(`${quoted(by)} is a holder already.`)
  const placed = (successor: string | null): Terms['holders'] =>
    terms.holders.map((id) => (id === seat ? successor : id))
  const change = { round: roundAfterReseating(overview), vacancy: terms.vacancy + 1, ahead: undefined }
  if (terms.plan.holders === 'first') {
    if (seat === state.me) throw new InputError('In this plan the organiser is always a holder.')
    return revised(state, { ...change, holders: placed(by === undefined ? null : personAlias(names, by)) })
  }
  const groupOf = (id: string): string =>
    organizationOf(shown.participants[seats.findIndex((each) => each.id === id)])
  const staying = placed(null).filter((id) => id !== null)
  const others = seats.filter(({ id, answer }) => answer && !terms.holders.includes(id))
  const fit = others.find(({ id }) => !staying.map(groupOf).includes(groupOf(id))) ?? others.at(0)
  const holders = placed(by === undefined ? (fit?.id ?? null) : personAlias(names, by)).filter(
    (id) => id !== null,
  )
  if (holders.length < 2)
    throw new InputError('Nobody else has answered yet. Name who should take the place.')
  const plan = { ...terms.plan, holders }
  checkPlan(plan)
  const source = { ...state.source, holders: holders.map((id) => personId(names, id)) }
  return revised({ ...state, source }, { ...change, holders, plan })
}

/** A trustee that is let go is told so, and then erases what it holds. */
export function withTrustees(
  state: OrganiserState,
  { trustees, trusteeLinks }: ChosenTrustees,
  overview: Overview,
): OrganiserState {
  const { terms, me, names } = state
  if (same(trustees, terms.trustees)) return { ...state, trusteeLinks }
  const source = planForTrustees(state.source)
  let next = revised(
    { ...state, source, trusteeLinks },
    {
      plan: { ...terms.plan, holders: source.holders },
      trustees,
      holders: placesFor({ ...overview.shown, holders: source.holders }, me, names, trustees),
      round: roundAfterReseating(overview),
      vacancy: terms.vacancy + 1,
      ahead: undefined,
    },
  )
  for (const { id, claim } of overview.trustees)
    if (claim && !trusteeIn(next.terms, id))
      next = revised(next, dismiss(next.terms, id, claim.joinId, 'removed'))
  return next
}

export function runAgain(state: OrganiserState, { current, trustees }: Overview): OrganiserState {
  if (!current && !trustees.some(({ status }) => status?.fault))
    throw new InputError('This plan has no result yet.')
  return revised(state, { round: state.terms.round + 1 })
}

export function confirmNearest(state: OrganiserState, { current }: Overview): OrganiserState {
  if (!current?.result.suiting?.length)
    throw new InputError('No meeting of a nearest schedule suits everyone.')
  return revised(state, { confirmed: [...state.terms.confirmed, current.number].slice(-64) })
}
