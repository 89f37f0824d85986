import { totalCost } from '../../src-main/dcop/dcop.ts'
import type { Protocol } from '../../src-main/dcop/protocols.ts'
import { randomProblem } from '../../src-main/dcop/random.ts'
import { solveInMemory } from '../../src-main/dcop/run.ts'
import type { Run } from './runs.ts'

export interface Size {
  agents: number
  values: number
  highest: number
  densities: number[]
  /** Problems for each density. */
  problems: number
}

export type Job = Pick<Run, 'protocol' | 'density' | 'seed'>

/** P-Ex tries every assignment whatever the costs, so one problem stands for all. */
export function jobsOf(protocol: Protocol, { densities, problems }: Size): Job[] {
  if (protocol === 'pex') return [{ protocol, density: 0.5, seed: 1 }]
  return densities.flatMap((density) =>
    Array.from({ length: problems }, (_, at) => ({ protocol, density, seed: at + 1 })),
  )
}

/** The time is the CPU time of all agents together, so that other work on the machine hardly shows in it. */
export async function measure(job: Job, size: Size): Promise<Run> {
  const dcop = randomProblem({ ...size, ...job })
  const start = process.cpuUsage()
  const { values, stats } = await solveInMemory(job.protocol, dcop)
  const { user, system } = process.cpuUsage(start)
  if (!values) throw new Error(`${job.protocol} found no solution where every assignment is one`)
  return { ...job, ...stats, cost: totalCost(dcop, values), cpuMs: Math.round((user + system) / 100) / 10 }
}

/** Lets the compiler see a protocol's code before it is timed. */
export async function warmUp(protocol: Protocol, size: Size): Promise<void> {
  await measure({ protocol, density: 0.9, seed: 0 }, { ...size, values: Math.ceil(size.values / 2) })
}
