/**
 * What one person is exposed to by sending their answers to a plan. The sheet that they read before Send is written
 * from this (disclosure.ts), and their Send stays good only while nothing here gets worse (session/rules/consent.ts).
 */
import { openingsOf, valueBits } from './openings.ts'
import { attends, type ResolvedPlan } from '../plan/plan.ts'
import type { Holders } from '../api/views.ts'

/** A holder's id, or null for a place that is still open. */
export type Reader = string | null

/** Someone who is told the time of that meeting. */
export interface Told {
  id: string
  meeting: string
}

export interface Exposure {
  /** Each set of holders who together could read the person's answers. Empty if no others could. */
  readers: Reader[][]
  /** What a run opens to the holders before its result. See openings.ts. */
  opens: { counts: boolean; shortcut: boolean }
  /** Whether one honest holder keeps all others, however they cheat, from learning more than the result's bits. */
  withstandsCheats: boolean
  /** Those who are told the time of one of the person's meetings without attending it. */
  toldOthers: Told[]
  /** The bits of one result: those about the whole plan, and those about each meeting. A cheat may choose them all. */
  resultBits: { plan: number; byMeeting: Map<string, number> }
}

/** The first way in which an exposure has grown. */
export type Worsening = 'opens' | 'readers' | 'cheats' | 'told' | 'bits'

export function exposureOf(plan: ResolvedPlan, me: string, holders: Holders): Exposure {
  return plan.protocol === 'psyncbb' ? underPsyncbb(plan, me) : underSealed(plan, me, holders)
}

/** Every other participant sees something of one's answers, and the last learns the whole schedule. */
function underPsyncbb({ participants, meetings }: ResolvedPlan, me: string): Exposure {
  const last = participants[participants.length - 1].id
  return {
    readers: participants.filter(({ id }) => id !== me).map(({ id }) => [id]),
    opens: { counts: true, shortcut: false },
    withstandsCheats: false,
    toldOthers: meetings.flatMap((meeting) =>
      attends(meeting, me) && !attends(meeting, last) ? { id: last, meeting: meeting.id } : [],
    ),
    resultBits: { plan: 0, byMeeting: new Map() },
  }
}

function underSealed(plan: ResolvedPlan, me: string, holders: Holders): Exposure {
  const { open, volunteers, trustees = [] } = holders
  const ids = [...holders.ids, ...trustees.map(({ id }) => id)]
  const { counts, scheme, resultBits, ...openings } = openingsOf(plan, ids.length + open)
  // An open place may stay empty, and two holders take the shortcut sooner than three.
  const shortcut = openings.shortcut || (open > 0 && openingsOf(plan, 2).shortcut)
  const holds = ids.includes(me) || volunteers.includes(me)
  const others = [...ids.filter((id) => id !== me), ...new Array<Reader>(open).fill(null)]

  let readers = holds ? [] : [others]
  if (scheme === 'replicated') readers = pairsOf(others)
  // A holder that cheats can make the opened values spell out anyone's answers.
  if (counts || shortcut) readers = others.map((holder) => [holder])

  const byMeeting = new Map(
    plan.meetings.map(({ id, starts }) => [id, valueBits(starts.length) + (plan.ifNone ? 1 : 0)]),
  )
  return {
    readers,
    opens: { counts, shortcut },
    withstandsCheats: scheme === 'additive' && !counts && !shortcut,
    toldOthers: plan.meetings.flatMap((meeting) =>
      attends(meeting, me) ? (meeting.observers ?? []).map((id): Told => ({ id, meeting: meeting.id })) : [],
    ),
    resultBits: { plan: resultBits - sum([...byMeeting.values()]), byMeeting },
  }
}

const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0)

const pairsOf = (holders: Reader[]): Reader[][] =>
  holders.flatMap((second, at) => holders.slice(0, at).map((first) => [first, second]))

export const opensAnything = ({ opens }: Exposure): boolean => opens.counts || opens.shortcut

export const bitsOfResult = ({ resultBits }: Exposure): number =>
  resultBits.plan + sum([...resultBits.byMeeting.values()])

/** Undefined if `now` shows nothing worse than `then`. */
export function worseningOf(then: Exposure, now: Exposure): Worsening | undefined {
  if ((now.opens.counts && !then.opens.counts) || (now.opens.shortcut && !then.opens.shortcut)) return 'opens'
  if (!now.readers.every((set) => then.readers.some((agreed) => includesAll(set, agreed)))) return 'readers'
  if (then.withstandsCheats && !now.withstandsCheats) return 'cheats'
  const wasTold = ({ id, meeting }: Told): boolean =>
    then.toldOthers.some((each) => each.id === id && each.meeting === meeting)
  if (!now.toldOthers.every(wasTold)) return 'told'
  // A meeting that was not there brings its own bits. Only a new guest can bring one: see `changeOfPlan`.
  const hasGrown = ([id, bits]: [string, number]): boolean =>
    bits > (then.resultBits.byMeeting.get(id) ?? bits)
  if (now.resultBits.plan > then.resultBits.plan || [...now.resultBits.byMeeting].some(hasGrown))
    return 'bits'
  return undefined
}

/** Whether a set of readers needs everyone in the set that was agreed to. Anyone can stand for an open place. */
function includesAll(set: Reader[], agreed: Reader[]): boolean {
  return set.length >= agreed.length && agreed.every((holder) => holder === null || set.includes(holder))
}
