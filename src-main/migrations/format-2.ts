/** What becomes of a plan that release 2 stored. Its fields mean the same today, so nearly nothing changes. */
import { isUpdateNotice } from '../session/records/release-2.ts'
import { withKeys } from '../session/rules/sending.ts'
import type { SessionState } from '../session/model/state.ts'

/** Release 2 takes a plan that needs a newer app for cancelled. With the newer app it goes on. */
export function reopenedAfterUpdate(state: SessionState): SessionState {
  if (state.role !== 'guest' || !state.terms || !isUpdateNotice(state.terms)) return state
  return withKeys({
    ...state,
    terms: undefined,
    closed: state.closed === 'cancelled' ? undefined : state.closed,
  })
}
