/** What the verdicts that one has read add up to. */
import type { Result } from '../../../shared/api/views.ts'
import type { Outcome, Read } from '../model/outcome.ts'
import type { SessionState } from '../model/state.ts'
import { same } from '../records/digest.ts'

function asConfirmed({ proven, finished, skipped, stats, nearest = [], dropped = [] }: Result): Result {
  const meetings = nearest.filter(({ suitsAll }) => suitsAll)
  const lost = [...dropped, ...nearest.filter(({ suitsAll }) => !suitsAll).map(({ id }) => id)]
  return {
    status: 'scheduled',
    proven,
    finished,
    meetings: meetings.map(({ id, title, start, end, clash, observed }) => ({
      id,
      title,
      start,
      end,
      clash,
      observed,
    })),
    skipped,
    dropped: lost.length > 0 ? lost : undefined,
    stats,
  }
}

function outcomesOf({ decided = [], terms }: SessionState): Read[] {
  return decided.flatMap(({ result, ...outcome }) => {
    if (!result) return []
    const confirmed = result.status === 'no-solution' && terms?.confirmed.includes(outcome.number)
    const own = confirmed ? asConfirmed(result) : result
    return { ...outcome, result: { ...own, meetings: outcome.passedOn ?? own.meetings } }
  })
}

/** Every verdict that agreed times, oldest first. The last one's stand. */
export function agreementsOf(state: SessionState): Read[] {
  if (state.closed && state.closed !== 'moved') return []
  return outcomesOf(state).filter(({ result }) => result.status === 'scheduled')
}

/**
 * The result of the plan as it is now. Agreed times stand until the terms outdate them. No solution stands only until
 * someone answers differently, which `answers` tells.
 */
export function currentOf(state: SessionState, answers: () => string): Read | undefined {
  const standing = outcomesOf(state).filter(({ since }) => since === state.terms?.since.results)
  const agreed = standing.findLast(({ result }) => result.status === 'scheduled')
  const last = standing.at(-1)
  return state.closed ? undefined : (agreed ?? (last && last.answers === answers() ? last : undefined))
}

export function isAgreed(state: SessionState): boolean {
  return agreementsOf(state).some(({ since }) => since === state.terms?.since.results)
}

export function withOutcome<R extends SessionState>(state: R, outcome: Outcome): R {
  const others = (state.decided ?? []).filter(({ number }) => number !== outcome.number)
  return { ...state, decided: [...others, outcome].sort((a, b) => a.number - b.number) }
}

/** Whether one changed one's answers after the holders had agreed these times from the earlier ones. */
export function wasChangedTooLate(
  { sends, sendStands, change }: SessionState,
  { send, result }: Read,
): boolean {
  const last = sends.at(-1)
  if (result.status !== 'scheduled' || send === undefined || !last) return false
  if (!sendStands) return change === undefined
  const counted = sends.find(({ id }) => id === send)
  return (
    last.withdraws === undefined && !same(counted?.editions.at(-1)?.answers, last.editions.at(-1)?.answers)
  )
}

/** Once the organiser's terms are known, a result that was stored unseen either stands or is dropped. */
export function withUnseenResultSettled<S extends SessionState>(state: S): S {
  if (!state.beforeBoard?.unseen) return state
  const { unseen, ...beforeBoard } = state.beforeBoard
  const settled = { ...state, beforeBoard }
  return unseen.run === state.terms?.decidedRun ? withOutcome(settled, unseen.outcome) : settled
}
