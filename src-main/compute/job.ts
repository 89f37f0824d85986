/** A run of a plan: whose answers count, for which meetings and from when, and who may open what. */
import { isTold, type Meeting, type ResolvedPlan } from '../../shared/plan/plan.ts'

export interface Job {
  /** 32 hex digits. */
  run: string
  /** The whole plan as it stands. */
  plan: ResolvedPlan
  organiser: string
  /** The participants whose answers count. The rest are left out of every meeting. */
  counted: string[]
  /** The meetings that are not dropped: at least one. */
  meetings: string[]
  /** Starts before this instant are ruled out. */
  earliest: number
  /** By channel party: holders, who may be trustees and so attend nothing, then volunteers. Under psyncbb, all who count, in the plan's order. */
  runners: string[]
}

/** Whether a schedule suits everyone. */
export const SCHEDULED = 'scheduled'
/** With `ifNone`: whether none does, and the starts are those of the nearest. */
export const NEAREST = 'nearest'
/** With a fixed search: whether no schedule is better, or if none was found, whether there is none. */
export const PROVEN = 'proven'
/** Which of the meeting's starts from `earliest` on. Zero if there is no schedule to tell. */
export const startOutput = ({ id }: Pick<Meeting, 'id'>): string => `start ${id}`
/** With `ifNone`: whether that start suits everyone who is required. */
export const suitsOutput = ({ id }: Pick<Meeting, 'id'>): string => `suits ${id}`

/** The plan that is solved. A meeting in it may have no start. */
export function reducedPlan({ plan, counted, meetings, earliest }: Job): ResolvedPlan {
  const counts = (id: string): boolean => counted.includes(id)
  return {
    ...plan,
    participants: plan.participants.filter(({ id }) => counts(id)),
    meetings: plan.meetings
      .filter(({ id }) => meetings.includes(id))
      .map((meeting) => ({
        ...meeting,
        required: meeting.required.filter(counts),
        optional: meeting.optional.filter(counts),
        observers: meeting.observers?.filter(counts),
        starts: meeting.starts.filter((start) => start >= earliest),
      })),
    rules: plan.rules.map((rule) => ({
      ...rule,
      meetings: rule.meetings.filter((id) => meetings.includes(id)),
    })),
  }
}

/** The names of the outputs that this participant may open. */
export function outputsFor(job: Job, me: string): string[] {
  const own = reducedPlan(job).meetings.filter((meeting) => isTold(meeting, me))
  const toAll = job.plan.search ? [SCHEDULED, PROVEN] : [SCHEDULED]
  if (!job.plan.ifNone) return [...toAll, ...own.map(startOutput)]
  if (me !== job.organiser && !job.counted.includes(me)) return toAll
  const judged = me === job.organiser ? job.meetings.map((id) => ({ id })) : own
  return [...toAll, NEAREST, ...own.map(startOutput), ...judged.map(suitsOutput)]
}
