/** From what a run opened to the result that a participant is shown. */
import type { Result } from '../../../shared/api/views.ts'
import type { Opened } from '../../compute/result.ts'
import type { Call } from '../model/entries.ts'
import type { SessionState } from '../model/state.ts'
import type { Terms } from '../model/terms.ts'
import { meetingId, personId, unmasked } from './names.ts'

/** What the solver opened, in the names that this participant knows. */
export function resultOf(
  { status, meetings, nearest, suiting, proven }: Opened,
  { call, finished, stats }: { call: Call; finished: boolean; stats: Result['stats'] },
  { names, me, role }: SessionState,
  { plan, organiser }: Pick<Terms, 'plan' | 'organiser'>,
): Result {
  const shown = unmasked(plan, organiser, names)
  const named = <M extends { id: string; title: string }>(meeting: M): M => {
    const { id, title } = shown.meetings[plan.meetings.findIndex((each) => each.id === meeting.id)]
    return { ...meeting, id, title }
  }
  const hides = plan.hideGuests && role === 'guest'
  const left =
    call.counted.some(({ id }) => id === me) || call.skipped.includes(me)
      ? call.skipped
      : [...call.skipped, me]
  const skipped = left.filter((id) => !hides || id === me).map((id) => personId(names, id))
  const dropped = plan.meetings
    .filter(({ id }) => !call.meetings.some((each) => each.id === id))
    .filter(({ id }) => !hides || meetingId(names, id) !== id)
    .map(({ id }) => meetingId(names, id))
  return {
    status,
    // An exact search has proven its result unless it was stopped.
    proven: finished && (proven ?? true),
    finished: finished && proven === false ? true : undefined,
    meetings: meetings.map(named),
    skipped: skipped.length > 0 ? skipped : undefined,
    dropped: dropped.length > 0 ? dropped : undefined,
    nearest: nearest?.map(named),
    suiting: suiting?.map((id) => meetingId(names, id)),
    stats,
  }
}
