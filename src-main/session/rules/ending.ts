/** When a plan is over, and what is erased then. */
import { seriesWindow } from '../../../shared/plan/series.ts'
import { DAY } from '../../../shared/time/time.ts'
import type { Situation } from '../model/situation.ts'
import type { SessionState } from '../model/state.ts'
import { isAgreed } from './outcomes.ts'

/** How long after its dates a plan without agreed times may still get new ones. */
export const GRACE_MS = 30 * DAY

/** A clock can be wrong, so nothing is erased until a plan has seemed to be over for this long. */
const DOUBT_MS = DAY

/** The end of the plan's dates. A plan that was made after them counts from its making. */
export function lastDay({ terms, createdAt }: SessionState): number {
  return terms && !terms.timeless ? seriesWindow(terms.plan)[1] : createdAt + GRACE_MS
}

/** From then on there is nothing to say or to hear. */
export function endOf(state: SessionState): number {
  return lastDay(state) + (isAgreed(state) || state.closed ? 0 : GRACE_MS)
}

/** Nothing is left to say or to hear, so the app needs no board. */
export function isAtRest({ state, now, delivered }: Pick<Situation, 'state' | 'now' | 'delivered'>): boolean {
  if (now >= endOf(state)) return true
  if (state.role === 'guest' && state.closed) return !state.leaveNotice
  return state.closed !== undefined && state.terms?.keeper !== undefined && delivered
}

/** When the key is to be erased, once the plan seems to be over. */
export const erasureOf = ({ overSince }: SessionState): number | undefined =>
  overSince === undefined ? undefined : overSince + DOUBT_MS

/** Without its key, no envelope or result on any copy of the board can be opened by this app again. */
export function withKeyErased<S extends SessionState>(state: S, { now }: Situation): S {
  const { keys, closed, overSince } = state
  if (!keys.private || !state.terms) return state
  const erased = { ...state, keys: { public: keys.public }, overSince: undefined }
  if (closed) return erased
  if (now < endOf(state)) return overSince === undefined ? state : { ...state, overSince: undefined }
  if (overSince === undefined || overSince > now) return { ...state, overSince: now }
  return now >= overSince + DOUBT_MS ? erased : state
}
