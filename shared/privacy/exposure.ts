/**
 * What one person is exposed to by sending their answers to a plan. The sheet that they read before Send is written
 * from this (disclosure.ts), and their Send stays good only while nothing here gets worse (session/rules/send/consent.ts).
 */
import { openingsOf, type Openings } from './openings.ts'
import { attends, type ResolvedPlan } from '../plan/plan.ts'
import type { Holders } from '../api/views.ts'

/** A holder's id, or null for a place that is still open. */
export type Reader = string | null

/** Someone who is told the time of that meeting. */
export interface Told {
  id: string
  meeting: string
}

/** Unless a run opens counts, one honest holder keeps all others, however they cheat, to the result's bits. */
export interface Exposure extends Openings {
  /** Each set of holders who together could read the person's answers. Empty if no others could. */
  readers: Reader[][]
  /** Those who are told the time of one of the person's meetings without attending it. */
  toldOthers: Told[]
}

/** The first way in which an exposure has grown. */
export type Worsening = 'opens' | 'readers' | 'told' | 'bits'

export function exposureOf(plan: ResolvedPlan, me: string, holders: Holders): Exposure {
  return plan.protocol === 'psyncbb' ? underPsyncbb(plan, me) : underSealed(plan, me, holders)
}

/** Every other participant sees something of one's answers, and the last learns the whole schedule. */
function underPsyncbb({ participants, meetings }: ResolvedPlan, me: string): Exposure {
  const last = participants[participants.length - 1].id
  return {
    readers: participants.filter(({ id }) => id !== me).map(({ id }) => [id]),
    counts: true,
    toldOthers: meetings.flatMap((meeting) =>
      attends(meeting, me) && !attends(meeting, last) ? { id: last, meeting: meeting.id } : [],
    ),
    resultBits: { plan: 0, byMeeting: new Map() },
  }
}

function underSealed(plan: ResolvedPlan, me: string, holders: Holders): Exposure {
  const openings = openingsOf(plan)
  return {
    ...openings,
    readers: readerSets(me, holders, openings),
    toldOthers: plan.meetings.flatMap((meeting) =>
      attends(meeting, me) ? (meeting.observers ?? []).map((id): Told => ({ id, meeting: meeting.id })) : [],
    ),
  }
}

function readerSets(me: string, holders: Holders, { counts }: Openings): Reader[][] {
  const { open, volunteers, sealedTo, trustees = [] } = holders
  const known = [...holders.ids, ...trustees.map(({ id }) => id)]
  const all: Reader[] = [...known, ...new Array<Reader>(open).fill(null)]
  // A holder that cheats can make the opened counts spell out anyone's answers.
  if (counts) return all.filter((holder) => holder !== me).map((holder) => [holder])
  if (known.includes(me) || volunteers.includes(me)) return []
  // Two holders are enough for a run, so a third place that is open may stay empty and protects nobody.
  return [sealedTo ?? all.slice(0, Math.max(2, known.length))]
}

/** Undefined if `now` shows nothing worse than `then`. */
export function worseningOf(then: Exposure, now: Exposure): Worsening | undefined {
  if (now.counts && !then.counts) return 'opens'
  if (!now.readers.every((set) => then.readers.some((agreed) => includesAll(set, agreed)))) return 'readers'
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
