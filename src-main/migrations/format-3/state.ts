/** A plan's state as formats 2 and 3 had it. */
import * as z from 'zod'
import { stateSchema, type SessionState } from '../../session/model/state.ts'
import { withKeys } from '../../session/rules/send/making.ts'
import { renamed } from '../renamed.ts'
import { earlierEntry, earlierScope, earlierTerms } from './entries.ts'

const earlierOutcome = renamed({ round: 'since' })

const fromFormat1 = renamed(
  { terms: null },
  {
    requests: z.array(renamed({ ticket: 'joinId' })),
    unseen: z.looseObject({ outcome: earlierOutcome }).optional(),
  },
)

export const format3Schema = renamed(
  {
    host: 'organiserPeer',
    hostAddresses: 'organiserAddresses',
    ticket: 'joinId',
    standing: 'sendStands',
    wish: 'seatRequest',
    farewell: 'leaveNotice',
  },
  {
    standing: z.boolean(),
    terms: earlierTerms.optional(),
    sends: z.array(z.looseObject({ scope: earlierScope })),
    prepared: z.looseObject({ part: earlierEntry }).optional(),
    decided: z.array(earlierOutcome).optional(),
    inherited: fromFormat1.optional(),
  },
)
  .transform(({ inherited, glimpse: preview, ...state }): unknown =>
    inherited || preview
      ? { ...state, beforeBoard: { peers: {}, ...(inherited as object), preview } }
      : state,
  )
  .pipe(stateSchema)
  .transform(withoutUpdateNotice)

/** The organiser's seat in the stand-in terms by which release 3 told release 2 to update. */
const NOTICE_SEAT = 'update Tacit'

/** Release 2 took those terms for a cancellation. The real ones are on the same board, so the plan goes on. */
function withoutUpdateNotice(state: SessionState): SessionState {
  if (state.role !== 'guest' || !state.terms?.cancelled || state.terms.organiser !== NOTICE_SEAT) return state
  return withKeys({
    ...state,
    terms: undefined,
    closed: state.closed === 'cancelled' ? undefined : state.closed,
  })
}
