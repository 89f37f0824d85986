/** What a participant does with their own answers, as changes to their state. */
import type { Answers } from '../../../../shared/answers/answers.ts'
import type { Preferences } from '../../../../shared/answers/preferences.ts'
import { InputError } from '../../../../shared/errors.ts'
import { mostHolders } from '../../../../shared/privacy/holders.ts'
import type { Interval } from '../../../../shared/time/time.ts'
import type { Overview } from '../../model/overview.ts'
import { lastEdition, type HolderKeys, type Send } from '../../model/send.ts'
import type { Situation } from '../../model/situation.ts'
import type { SessionState } from '../../model/state.ts'
import { newToken, same } from '../../records/digest.ts'
import { newKeyPair } from '../../records/hpke.ts'
import { meetingAlias } from '../names.ts'
import { holderKeysOf, isHolder } from '../places.ts'
import { roomForVolunteers } from '../seat-states.ts'

/** All that others are told of an error on this computer. */
export const OWN_FAILURE = 'It met an error of its own.'
const KEPT = { sends: 3, editions: 4 }

/** Answers as they are now, in the names that one knows, with the times that other plans have agreed. */
export interface Fresh {
  answers: Answers
  agreed: Interval[]
}

function forBoard({ names }: SessionState, answers: Answers): Answers {
  const pairs = answers.pairs.map((pair) => {
    const [own, other] = pair.meetings.map((id) => meetingAlias(names, id))
    return { ...pair, meetings: [own, other] as [string, string] }
  })
  return { ...answers, pairs }
}

/** One's last Send, unless it was taken back. */
export const standingSend = ({ sends, sendStands }: SessionState): Send | undefined =>
  sendStands ? sends.at(-1) : undefined

export function withSend<R extends SessionState>(state: R, patch: Partial<Send>): R {
  const sends = state.sends.map((send, index) =>
    index === state.sends.length - 1 ? { ...send, ...patch } : send,
  )
  return { ...state, sends }
}

/** Throws unless one may change one's answers now. */
export function checkMayAnswer({
  situation: { state, own },
  overview,
}: {
  situation: Situation
  overview?: Overview
}): void {
  if (state.closed) throw new InputError('This plan is closed.')
  if (overview?.expired) throw new InputError('This plan’s dates have passed.')
  if (own.running !== undefined) throw new InputError('A run is under way. Wait for it to end, or stop it.')
  if (overview?.current?.counted && overview.current.result.status === 'scheduled')
    throw new InputError('The times are agreed. To change your answers, ask the organiser to plan again.')
}

export function takenBack<R extends SessionState>(state: R, why?: string): R {
  return { ...state, sendStands: false, change: why }
}

export function withPreferences<R extends SessionState>(state: R, preferences: Preferences): R {
  if (same(state.preferences, preferences)) return state
  return { ...(state.sendStands ? takenBack(state) : state), preferences }
}

/** Whether keeping one's answers on this device is possible, and not so already. */
export function canHold({ plan, places, seats }: Overview, me: string): boolean {
  const volunteers = seats.filter(({ id, role }) => role === 'volunteer' && id !== me).length
  return !isHolder(places, me) && volunteers < roomForVolunteers(plan, places)
}

/** The user's own choice about a holder's open place. */
export function withOpenPlace<R extends SessionState>(state: R, { openPlace }: Overview, take: boolean): R {
  if (!openPlace) throw new InputError('No holder’s place is open to you.')
  if (openPlace.offered && !take) throw new InputError('You have already offered to be a holder.')
  return { ...state, takesOpenPlace: take }
}

export function isSame(state: SessionState, send: Send, { answers }: Fresh): boolean {
  return same(lastEdition(send).answers, forBoard(state, answers))
}

/** A plan that was over has lost its key, and needs another to go on. */
export function withKeys<R extends SessionState>(state: R): R {
  return state.keys.private ? state : { ...state, keys: newKeyPair() }
}

/** The keys that a Send is tied to. One's own is left out, since one's own counts stay in the Send itself. */
export function othersKeys({ self }: SessionState, { roster }: Overview): HolderKeys {
  return Object.fromEntries(Object.entries(holderKeysOf(roster)).filter(([peer]) => peer !== self))
}

/** A new Send. Its uses are counted from nothing. */
export function withNewSend<R extends SessionState>(
  state: R,
  overview: Overview,
  fresh: Fresh,
  { hold = false, withdraws }: { hold?: boolean; withdraws?: number } = {},
): R {
  const { plan, scope, places } = overview
  const volunteer = hold && !isHolder(places, state.me)
  if (volunteer && !canHold(overview, state.me))
    throw new InputError(
      plan.meetings.length > 1
        ? 'You cannot be a holder: a plan with several meetings has only the holders that it names.'
        : `You cannot be a holder: the plan has ${mostHolders(plan)} already.`,
    )
  const send: Send = {
    id: newToken(),
    plan,
    scope,
    holders: places,
    keys: othersKeys(state, overview),
    volunteer,
    editions: [{ edition: 0, answers: forBoard(state, fresh.answers) }],
    agreed: fresh.agreed,
    used: { runs: 0, results: 0 },
    withdraws,
  }
  // Results for the earlier Sends were sealed to a key that may since have been erased.
  const earlier = state.keys.private ? state.sends : []
  return {
    ...withKeys(state),
    sends: [...earlier, send].slice(-KEPT.sends),
    sendStands: true,
    knownVersion: overview.ownVersion,
    change: undefined,
    fault: undefined,
  }
}

/** The same Send with other answers, after a calendar has changed. */
export function withNewEdition<R extends SessionState>(
  state: R,
  { plan }: Overview,
  send: Send,
  fresh: Fresh,
): R {
  // People who have come or gone since may have brought a meeting, or taken one away.
  const starts = send.plan.meetings.map(
    ({ id }, index) =>
      fresh.answers.starts[plan.meetings.findIndex((each) => each.id === id)] ??
      lastEdition(send).answers.starts[index],
  )
  const answers = { ...lastEdition(send).answers, starts }
  if (same(answers, lastEdition(send).answers))
    return same(fresh.agreed, send.agreed) ? state : withSend(state, { agreed: fresh.agreed })
  const edition = { edition: lastEdition(send).edition + 1, answers }
  return withSend(state, {
    editions: [...send.editions, edition].slice(-KEPT.editions),
    agreed: fresh.agreed,
  })
}

/** One's answers to the plan as it is now, which may have gained or lost other people's meetings since the Send. */
export function answersTo({ meetings }: Send['plan'], send: Send): Answers {
  const { answers } = lastEdition(send)
  const known = (id: string): boolean => meetings.some((meeting) => meeting.id === id)
  return {
    ...answers,
    starts: meetings.map(
      ({ id }) => answers.starts[send.plan.meetings.findIndex((each) => each.id === id)] ?? [],
    ),
    pairs: answers.pairs.filter((pair) => pair.meetings.every(known)),
  }
}
