/** A runner's part in a plan's computation. Nobody else needs this file, or the solver that it brings. */
import type { Answers } from '../../shared/answers/answers.ts'
import { attends } from '../../shared/plan/plan.ts'
import { costsOf, problemOf } from '../../shared/answers/tables.ts'
import type { Channel } from '../solver/channel.ts'
import { joinAdditive } from '../solver/mpc/additive/additive.ts'
import { psyncbb } from '../solver/psyncbb/index.ts'
import { controlOf } from '../solver/sealed/control.ts'
import { optimize } from '../solver/sealed/optimize.ts'
import { commit, type Commitments, type Openings } from '../solver/sealed/output.ts'
import type { SolveOptions } from '../solver/solver.ts'
import { NEAREST, PROVEN, reducedPlan, SCHEDULED, startOutput, suitsOutput, type Job } from './job.ts'
import { scheduledAt, type Opened } from './result.ts'
import { summandsOf } from './summands.ts'
import { ownStarts } from './tallies.ts'

export interface Computed {
  /** Nobody stopped the run. */
  finished: boolean
  /** By runner. All were exchanged before `compute` returned. */
  commitments: Commitments[]
  /** This runner's own. None has left it. */
  openings: Openings
}

/**
 * One runner's whole role under `sealed`. `shares` has, by participant id, its share of each envelope that was
 * sealed to it. Where it has none, as a volunteer never does, its summand is zero. `own` are its answers to `job.plan`.
 */
export async function compute(
  channel: Channel,
  job: Job,
  own: Answers,
  shares: Map<string, Uint8Array>,
  options: SolveOptions,
): Promise<Computed> {
  const plan = reducedPlan(job)
  const holders = [...job.runners.keys()]
  const problem = problemOf(plan, holders)
  const summands = await summandsOf(job.runners[channel.self], job, plan, own, shares)
  const mpc = await joinAdditive(channel, holders)
  const run = { mpc, problem, summands, control: controlOf(channel, holders, options) }
  const choice = await optimize(run, { nearest: plan.ifNone === 'nearest', search: plan.search })

  const outputs = Object.fromEntries([
    [SCHEDULED, choice.allowed],
    ...plan.meetings.map((meeting, at) => [startOutput(meeting), choice.values[at]]),
    ...(plan.ifNone
      ? [
          [NEAREST, choice.nearest],
          ...plan.meetings.map((meeting, at) => [suitsOutput(meeting), choice.suits[at]]),
        ]
      : []),
    ...(plan.search ? [[PROVEN, choice.proven]] : []),
  ])
  return {
    finished: choice.finished,
    ...(await commit(channel, { run: job.run, holders }, mpc, outputs)),
  }
}

/** One participant's whole role under `psyncbb`, with everyone who counts online. */
export async function solveInTurns(
  channel: Channel,
  job: Job,
  own: Answers,
  options: SolveOptions,
): Promise<Opened & { finished: boolean }> {
  const plan = reducedPlan(job)
  const me = job.runners[channel.self]
  const none: Opened = { status: 'no-solution', meetings: [] }
  if (plan.meetings.some(({ starts }) => starts.length === 0)) return { ...none, finished: true }
  const starts = plan.meetings.map((meeting) =>
    attends(meeting, me) ? ownStarts(job.plan, own, meeting).slice(-meeting.starts.length) : [],
  )
  const { values, proven } = await psyncbb(
    channel,
    problemOf(plan),
    costsOf(plan, me, { ...own, starts }),
    options,
  )
  return { ...(values ? scheduledAt(job, me, own, values) : none), finished: proven }
}
