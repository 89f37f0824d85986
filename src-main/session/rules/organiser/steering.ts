/** What the organiser can do about a plan that waits, or that has its result. */
import { InputError } from '../../../../shared/errors.ts'
import type { Overview } from '../../model/overview.ts'
import type { OrganiserState } from '../../model/state.ts'
import { holderIds } from '../../model/terms.ts'
import { meetingsLeft } from '../call.ts'
import { isListOpen } from '../open-list.ts'
import { revised } from './revising.ts'

/** Those whom the go-ahead would leave out. Holders are never left out, nor those who wait only for them. */
function unanswered({ seats, plan, terms }: Overview): string[] {
  const needed = ({ id, role }: Overview['seats'][number]): boolean =>
    id === terms.organiser || (role === 'holder' && plan.protocol === 'sealed')
  const sealable = holderIds(terms).length >= 2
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

export function runAgain(state: OrganiserState, { current, trustees }: Overview): OrganiserState {
  if (!current && !trustees.some(({ status }) => status?.fault))
    throw new InputError('This plan has no result yet.')
  return revised(state, {}, { results: true })
}

export function confirmNearest(state: OrganiserState, { current }: Overview): OrganiserState {
  if (!current?.result.suiting?.length)
    throw new InputError('No meeting of a nearest schedule suits everyone.')
  return revised(state, { confirmed: [...state.terms.confirmed, current.number].slice(-64) })
}
