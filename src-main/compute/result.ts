/** From the runners' openings to one participant's own times, checked as far as that participant can see. */
import type { Answers } from '../../shared/answers/answers.ts'
import { valueBits } from '../../shared/privacy/openings.ts'
import { attends, isTold, observes, type Meeting, type ResolvedPlan } from '../../shared/plan/plan.ts'
import { NEVER } from '../../shared/answers/problem.ts'
import { leadsOf } from '../../shared/plan/rules.ts'
import { wishesOf } from '../../shared/answers/tables.ts'
import { MINUTE } from '../../shared/time/time.ts'
import type { ScheduledMeeting } from '../../shared/api/views.ts'
import { reveal, type Commitments, type Openings } from '../solver/sealed/output.ts'
import {
  NEAREST,
  outputsFor,
  PROVEN,
  reducedPlan,
  SCHEDULED,
  startOutput,
  suitsOutput,
  type Job,
} from './job.ts'
import { ownStarts } from './tallies.ts'

export interface Opened {
  status: 'scheduled' | 'no-solution'
  /** One's own, by start. Empty with no solution. */
  meetings: ScheduledMeeting[]
  /** With `ifNone`, when no schedule suits all: one's own meetings in the nearest. `clash` is about oneself. */
  nearest?: (ScheduledMeeting & { suitsAll: boolean })[]
  /** With `nearest`, for the organiser alone: the ids of all meetings that suit everyone. */
  suiting?: string[]
  /** With a fixed search: no schedule is better, or if none was found, there is none. */
  proven?: boolean
}

/** By meeting of the reduced plan: the index of its start, where one is told it. */
type Values = (number | undefined)[]

const broken = (what: string): Error =>
  new Error(`The result ${what}, so a participant did not follow the protocol`)

/**
 * Throws a PeerFault with the index of a runner whose openings do not match its commitments, and an Error if
 * the times break a rule or one's own never. `job.plan` may be the plan as this participant answered it.
 */
export function openResult(
  job: Job,
  me: string,
  answers: Answers | undefined,
  commitments: Commitments[],
  openings: Openings[],
): Opened {
  const holding = { run: job.run, holders: [...job.runners.keys()] }
  const names = outputsFor(job, me)
  const open = (name: string, bits = 1): number | undefined =>
    names.includes(name) ? reveal(holding, commitments, openings, name, bits) : undefined
  const { meetings } = reducedPlan(job)
  const scheduled = open(SCHEDULED)
  const nearest = open(NEAREST)
  const values = meetings.map((meeting) => open(startOutput(meeting), valueBits(meeting.starts.length)))
  const suiting = job.meetings.filter((id) => open(suitsOutput({ id })) === 1)
  const proof = names.includes(PROVEN) && { proven: open(PROVEN) === 1 }

  if (scheduled === 1) return { ...scheduledAt(job, me, answers, values), ...proof }
  if (nearest !== 1) return { status: 'no-solution', meetings: [], ...proof }
  const own = ownMeetings(job, me, answers, values).map(({ vetoed, ...meeting }) => {
    const suitsAll = suiting.includes(meeting.id)
    if (vetoed && suitsAll) throw broken('passes over a time that you ruled out')
    return { ...meeting, clash: meeting.clash || vetoed, suitsAll }
  })
  return {
    status: 'no-solution',
    meetings: [],
    nearest: own,
    ...proof,
    ...(me === job.organiser && { suiting }),
  }
}

export function scheduledAt(job: Job, me: string, answers: Answers | undefined, values: Values): Opened {
  const meetings = ownMeetings(job, me, answers, values).map(({ vetoed, ...meeting }) => {
    if (vetoed) throw broken('has a time that you ruled out')
    return meeting
  })
  return { status: 'scheduled', meetings }
}

/** `vetoed`: one is required, and said never to the start, or to how it lies to another of one's meetings. */
function ownMeetings(
  job: Job,
  me: string,
  answers: Answers | undefined,
  values: Values,
): (ScheduledMeeting & { vetoed: boolean })[] {
  const plan = reducedPlan(job)
  const own = plan.meetings.flatMap((meeting, index) => {
    if (!isTold(meeting, me)) return []
    const value = values[index] ?? Infinity
    if (value >= meeting.starts.length) throw broken('names a start that the plan does not have')
    const start = meeting.starts[value]
    return [{ meeting, index, value, start, end: start + meeting.minutes * MINUTE }]
  })
  checkLeads(plan, own)

  const chargesOn = answers && wishesOf(me, answers)
  const saidNever = (meeting: Meeting, value: number): boolean =>
    answers !== undefined &&
    ownStarts(job.plan, answers, meeting).at(value - meeting.starts.length) === 'never'
  return own
    .map(({ meeting, value, start, end }) => {
      const { id, title } = meeting
      if (observes(meeting, me))
        return { id, title, start, end, clash: false, observed: true as const, vetoed: false }
      const others = own.filter((other) => other.meeting !== meeting && attends(other.meeting, me))
      const never = saidNever(meeting, value)
      const overlaps = others.some((other) => other.start < end && start < other.end)
      const breaksMust = others.some((other) =>
        chargesOn?.(meeting, other.meeting).some(
          ({ when, cost }) => cost === NEVER && when(value, other.value),
        ),
      )
      const optional = meeting.optional.includes(me)
      return {
        id,
        title,
        start,
        end,
        clash: optional && (never || overlaps),
        vetoed: !optional && (never || breaksMust),
      }
    })
    .sort((a, b) => a.start - b.start)
}

function checkLeads(plan: ResolvedPlan, own: { index: number; start: number }[]): void {
  const leads = leadsOf(plan)
  const isTooSoon = (one: (typeof own)[0], next: (typeof own)[0]): boolean =>
    next.start - one.start < (leads[one.index][next.index] ?? -Infinity)
  if (own.some((one) => own.some((other) => isTooSoon(one, other) && isTooSoon(other, one))))
    throw broken("breaks one of the plan's rules")
}
