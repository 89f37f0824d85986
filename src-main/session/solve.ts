/** One participant's whole computation: from plan and answers, through a solver, to their own times. */
import type { Answers } from '../../shared/answers.ts'
import { chooseHolders } from '../../shared/holders.ts'
import type { Protocol, ResolvedPlan } from '../../shared/plan.ts'
import { costsOf, problemOf } from '../../shared/tables.ts'
import { MINUTE } from '../../shared/time.ts'
import type { Result, ScheduledMeeting } from '../../shared/views.ts'
import type { Channel } from '../solver/channel.ts'
import { psyncbb } from '../solver/psyncbb/index.ts'
import { sealed } from '../solver/sealed/index.ts'
import type { SolveOptions, Solver } from '../solver/solver.ts'

const SOLVERS: Record<Protocol, Solver> = { sealed, psyncbb }

/** Who may know how many rounds a run has taken. Wherever there is a search, that depends on the answers. */
export function roundsAudience({
  protocol,
  meetings,
  participants,
}: ResolvedPlan): (party: number) => boolean {
  const holders = chooseHolders(participants)
  return (party) => protocol === 'sealed' && (meetings.length === 1 || holders.includes(party))
}

export async function solvePlan(
  channel: Channel,
  plan: ResolvedPlan,
  answers: Answers,
  options: SolveOptions,
): Promise<Omit<Result, 'stats'>> {
  const me = plan.participants[channel.self].id
  const solve = SOLVERS[plan.protocol]
  const { values, proven } = await solve(channel, problemOf(plan), costsOf(plan, me, answers), options)
  if (!values) return { status: 'no-solution', proven, meetings: [] }

  const own = plan.meetings.flatMap(({ id, title, minutes, starts, optional }, index) => {
    const value = values[index]
    if (value === undefined) return []
    const [start, never] = [starts[value], answers.starts[index][value] === 'never']
    return [{ id, title, start, end: start + minutes * MINUTE, optional: optional.includes(me), never }]
  })
  const meetings = own.map(({ optional, never, ...meeting }): ScheduledMeeting => {
    const overlaps = own.some(
      ({ id, start, end }) => id !== meeting.id && start < meeting.end && meeting.start < end,
    )
    return { ...meeting, clash: optional && (never || overlaps) }
  })
  return { status: 'scheduled', proven, meetings: meetings.sort((a, b) => a.start - b.start) }
}
