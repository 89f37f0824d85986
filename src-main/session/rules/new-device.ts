/**
 * A result is sealed to the device that sent the answer, so a seat's new device cannot open one that came before
 * it. The organiser passes on those of the seat's times that they know.
 */
import { isTold, observes } from '../../../shared/plan/plan.ts'
import { MINUTE } from '../../../shared/time/time.ts'
import type { Item } from '../model/contents.ts'
import type { Overview } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import type { GuestState, SessionState } from '../model/state.ts'
import { same } from '../records/digest.ts'
import { readTimes, type Note, type Times } from '../records/notes.ts'
import { personId } from './names.ts'
import { agreementsOf, withOutcome } from './outcomes.ts'

/** The organiser's next note to a new device, if one is due. */
export function timesToPassOn({ state, contents }: Situation, { terms, shown }: Overview): Note | undefined {
  const agreed = state.role === 'organiser' && terms.newDevices && agreementsOf(state).at(-1)
  if (!agreed) return undefined
  for (const { seat, peer } of terms.newDevices ?? []) {
    const claim = contents.of(peer, 'claim')?.entry
    if (!claim || claim.left || agreed.people?.includes(seat) === false) continue
    const entry = { kind: 'times', peer, joinId: claim.joinId, number: agreed.number } as const
    if (contents.all('times').some((posted) => same(posted.entry, entry))) continue
    const own = shown.meetings.filter((meeting) => isTold(meeting, personId(state.names, seat)))
    const content = agreed.result.meetings.flatMap(({ id, start }): Times =>
      own.some((meeting) => meeting.id === id) ? [[id, start]] : [],
    )
    return { entry, reader: peer, key: claim.key, content }
  }
  return undefined
}

/** Times that are passed on rest on the organiser's word, so a device that sent the seat's answer itself takes none. */
function takesTimes(state: SessionState): boolean {
  return state.role === 'guest' && (state.seatRequest.newDevice === true || state.sends.length === 0)
}

export function timesForOneself({ state, contents }: Situation): Item<'times'>[] {
  if (!takesTimes(state)) return []
  return contents
    .all('times')
    .filter(({ entry }) => entry.peer === state.self && entry.joinId === state.joinId)
}

/** They are taken only for a result that this device could not open, and only if they are starts of one's own meetings. */
export function withTimesPassedOn(state: GuestState, situation: Situation, { shown }: Overview): GuestState {
  const [note] = timesForOneself(situation)
  const outcome = note && state.decided?.find(({ number }) => number === note.entry.number)
  const times = outcome && !outcome.counted && !outcome.passedOn && readTimes(situation.opened.get(note.id))
  if (!times) return state
  const me = personId(state.names, state.me)
  const passedOn = shown.meetings.flatMap((meeting) => {
    const { id, title, minutes, starts } = meeting
    const start = times.find(([each]) => each === id)?.[1]
    if (start === undefined || !starts.includes(start) || !isTold(meeting, me)) return []
    const observed = observes(meeting, me) || undefined
    return { id, title, start, end: start + minutes * MINUTE, clash: false, observed }
  })
  return withOutcome(state, { ...outcome, passedOn: passedOn.sort((a, b) => a.start - b.start) })
}

/** Whether this is a new device whose seat has agreed times that the organiser has yet to pass on. */
export function awaitsTimes({ state }: Situation, { terms, current }: Overview): boolean {
  const isNewDevice =
    takesTimes(state) && (terms.newDevices?.some(({ peer }) => peer === state.self) ?? false)
  const isSealedToOther =
    current?.result.status === 'scheduled' && !current.counted && current.people?.includes(state.me)
  return isNewDevice && Boolean(isSealedToOther) && !current?.passedOn
}
