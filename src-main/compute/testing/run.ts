/** A whole job in memory: envelopes, the run, and everyone's opening of the result. */
import type { Answers } from '../../../shared/answers/answers.ts'
import { memoryChannels, playAll } from '../../solver/memory.ts'
import { exporting } from '../../solver/sealed/testing/run.ts'
import * as product from '../index.ts'
import type { Computed, Job } from '../index.ts'
import { answersBy, envelopesOf } from './jobs.ts'

export { answersBy, envelopesOf, jobOf } from './jobs.ts'

/** Makes a build of the solver export this folder's functions. */
export const COMPUTE = exporting('../../compute/index.ts')

export function runJob(
  job: Job,
  answers: Answers[],
  {
    shares = envelopesOf(job, answers),
    channels = memoryChannels(job.runners.length),
    options = {},
    code = (() => product) as (party: number) => typeof product,
  } = {},
) {
  return playAll(channels, (channel) => {
    const own = answersBy(job, answers, job.runners[channel.self])
    return code(channel.self).compute(channel, job, own, shares[channel.self], options)
  })
}

/** What a verdict would carry for one participant. */
export const openingsFor = (job: Job, id: string, computed: Computed[]) =>
  computed.map(({ openings }) =>
    Object.fromEntries(product.outputsFor(job, id).map((name) => [name, openings[name]])),
  )

export const openAll = (job: Job, answers: Answers[], computed: Computed[]) =>
  job.plan.participants.map(({ id }, at) =>
    product.openResult(job, id, answers[at], computed[0].commitments, openingsFor(job, id, computed)),
  )
