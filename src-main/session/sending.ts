/** What a participant does with their own answers, as changes to their record. */
import type { Answers } from '../../shared/answers.ts'
import { InputError } from '../../shared/errors.ts'
import { mostHolders } from '../../shared/holders.ts'
import type { Preferences } from '../../shared/preferences.ts'
import type { Interval } from '../../shared/time.ts'
import { newToken, same } from './digest.ts'
import { meetingAlias } from './names.ts'
import { newKeyPair } from './records/hpke.ts'
import type { Send, SessionRecord } from './stored/record.ts'
import type { Situation, Survey } from './survey.ts'
import { isHolder } from './turnout.ts'
import type { HolderKeys } from './consent.ts'
import { holderKeysOf } from './roster.ts'

/** All that others are told of an error on this computer. */
export const OWN_FAILURE = 'It met an error of its own.'
const KEPT = { sends: 3, editions: 4 }

/** Answers as they are now, in the names that one knows, with the times that other plans have agreed. */
export interface Fresh {
  answers: Answers
  agreed: Interval[]
}

function forBoard({ names }: SessionRecord, answers: Answers): Answers {
  const pairs = answers.pairs.map((pair) => {
    const [own, other] = pair.meetings.map((id) => meetingAlias(names, id))
    return { ...pair, meetings: [own, other] as [string, string] }
  })
  return { ...answers, pairs }
}

export const lastEdition = ({ editions }: Send): Send['editions'][number] => editions[editions.length - 1]

export function withSend<R extends SessionRecord>(record: R, patch: Partial<Send>): R {
  const sends = record.sends.map((send, index) =>
    index === record.sends.length - 1 ? { ...send, ...patch } : send,
  )
  return { ...record, sends }
}

/** Throws unless one may change one's answers now. */
export function checkMayAnswer({
  situation: { record, own },
  survey,
}: {
  situation: Situation
  survey?: Survey
}): void {
  if (record.closed) throw new InputError('This plan is closed.')
  if (own.running !== undefined) throw new InputError('A run is under way. Wait for it to end, or stop it.')
  if (survey?.current?.counted && survey.current.result.status === 'scheduled')
    throw new InputError('The times are agreed. To change your answers, ask the organiser to plan again.')
}

export function takenBack<R extends SessionRecord>(record: R, why?: string): R {
  return { ...record, standing: false, change: why }
}

export function withPreferences<R extends SessionRecord>(record: R, preferences: Preferences): R {
  if (same(record.preferences, preferences)) return record
  return { ...(record.standing ? takenBack(record) : record), preferences }
}

/** Whether keeping one's answers on this device is possible, and not so already. */
export function canHold({ plan, places, voters }: Survey, me: string): boolean {
  const volunteers = voters.filter(({ id, role }) => role === 'volunteer' && id !== me).length
  const room = places.length + volunteers < mostHolders(plan)
  return plan.protocol === 'sealed' && plan.meetings.length === 1 && !isHolder(places, me) && room
}

export function isSame(record: SessionRecord, send: Send, { answers }: Fresh): boolean {
  return same(lastEdition(send).answers, forBoard(record, answers))
}

/** A plan that was over has lost its key, and needs another to go on. */
export function withKeys<R extends SessionRecord>(record: R): R {
  return record.keys.private ? record : { ...record, keys: newKeyPair() }
}

/** The keys that a Send is tied to. One's own is left out, since one's own counts stay in the Send itself. */
export function othersKeys({ self }: SessionRecord, { roster }: Survey): HolderKeys {
  return Object.fromEntries(Object.entries(holderKeysOf(roster)).filter(([peer]) => peer !== self))
}

/** A new Send. Its uses are counted from nothing. */
export function sending<R extends SessionRecord>(
  record: R,
  survey: Survey,
  fresh: Fresh,
  { hold = false, withdraws }: { hold?: boolean; withdraws?: number } = {},
): R {
  const { plan, scope, places } = survey
  const volunteer = hold && !isHolder(places, record.me)
  if (volunteer && !canHold(survey, record.me))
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
    keys: othersKeys(record, survey),
    volunteer,
    editions: [{ edition: 0, answers: forBoard(record, fresh.answers) }],
    agreed: fresh.agreed,
    used: { runs: 0, results: 0 },
    withdraws,
  }
  return {
    ...withKeys(record),
    sends: [...record.sends, send].slice(-KEPT.sends),
    standing: true,
    change: undefined,
    fault: undefined,
  }
}

/** The same Send with other answers, after a calendar has changed. */
export function revising<R extends SessionRecord>(record: R, { plan }: Survey, send: Send, fresh: Fresh): R {
  // People who have come or gone since may have brought a meeting, or taken one away.
  const starts = send.plan.meetings.map(
    ({ id }, index) =>
      fresh.answers.starts[plan.meetings.findIndex((each) => each.id === id)] ??
      lastEdition(send).answers.starts[index],
  )
  const answers = { ...lastEdition(send).answers, starts }
  if (same(answers, lastEdition(send).answers))
    return same(fresh.agreed, send.agreed) ? record : withSend(record, { agreed: fresh.agreed })
  const edition = { edition: lastEdition(send).edition + 1, answers }
  return withSend(record, {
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
