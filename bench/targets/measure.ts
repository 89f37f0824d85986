/** One run of one problem, checked against the optimum. Only a result that is not proven may miss that. */
import { fork } from 'node:child_process'
import { once } from 'node:events'
import type { Dcop } from '../../src-main/dcop/dcop.ts'
import { solveInProcesses } from '../../src-main/dcop/processes.ts'
import type { Protocol } from '../../src-main/dcop/protocols.ts'
import { solveInMemory } from '../../src-main/dcop/run.ts'
import { checkOptimal, checkSchedule, judgeSchedule } from './optimum.ts'
import type { Distance, Finish, Seat } from './peer.ts'
import type { Scenario } from './plans.ts'

export interface Setting extends Distance {
  /** What each process runs: participant.ts, bundled. */
  script: string
}

export interface Figures {
  /** Of the participant who had its result last. */
  solveMs: number
  /** The most that any participant counted. Under psyncbb, an engine counts only its own turns. */
  rounds: number
  /** Sent by all participants together. For a plan, all frames from Send on, envelopes and verdicts too. */
  bytes: number
  /** Of the largest process. Absent where all share one. */
  peakRss?: number
  /** For a plan: of all participants together, from Send on. */
  cpuMs?: number
}

export async function measureInMemory(protocol: Protocol, dcop: Dcop): Promise<Figures> {
  const { values, stats } = await solveInMemory(protocol, dcop)
  checkOptimal(dcop, values)
  return stats
}

export async function measureAgents(dcop: Dcop, { script, delayMs }: Setting): Promise<Figures> {
  const command = [script, 'agent']
  const { values, stats, peakRss } = await solveInProcesses('sealed', dcop, { command, delayMs })
  checkOptimal(dcop, values)
  return { ...stats, peakRss }
}

export async function measurePeers(scenario: Scenario, setting: Setting): Promise<Figures> {
  const finishes = await runPeers(scenario, setting)
  const results = finishes.map(({ result }) => result)
  const scheduled = results.flatMap(({ nearest, meetings }) => nearest ?? meetings)
  const values = scenario.plan.meetings.map(({ id, starts = [] }) => {
    const [start, ...others] = new Set(scheduled.filter((each) => each.id === id).map((each) => each.start))
    if (others.length > 0) throw new Error(`The attendees of ${id} were given different times`)
    return starts.map(Date.parse).indexOf(start)
  })
  const check = results.some(({ proven }) => proven) ? checkSchedule : judgeSchedule
  check(scenario, scheduled.length > 0 ? values : undefined)
  return {
    solveMs: Math.max(...results.map(({ stats }) => stats.solveMs)),
    rounds: Math.max(...results.map(({ stats }) => stats.rounds)),
    bytes: finishes.reduce((sum, { bytes, bytesBefore }) => sum + bytes - bytesBefore, 0),
    cpuMs: finishes.reduce((sum, { cpuMs }) => sum + cpuMs, 0),
    peakRss: Math.max(...finishes.map(({ peakRss }) => peakRss)),
  }
}

async function runPeers(
  { plan, preferences }: Scenario,
  { script, ...distance }: Setting,
): Promise<Finish[]> {
  const peers = preferences.map(() => fork(script, ['peer'], { serialization: 'advanced' }))
  const exits = peers.map((peer) => once(peer, 'exit'))
  const ask = async <Answer>(party: number, order?: Seat | 'go on'): Promise<Answer> => {
    if (order) peers[party].send(order)
    const message = await Promise.race([once(peers[party], 'message'), exits[party].then(() => undefined)])
    if (!message) throw new Error(`Participant ${party + 1} ended early`)
    return message[0].answer
  }
  const askAll = <Answer>(order?: 'go on'): Promise<Answer[]> =>
    Promise.all(peers.map((_, party) => ask<Answer>(party, order)))
  const seat = (party: number, entry: Seat['entry']): Promise<string> =>
    ask(party, {
      as: plan.participants[party].id,
      preferences: preferences[party],
      entry,
      ...distance,
    })

  try {
    await askAll()
    const invitation = await seat(0, { plan })
    for (let party = 1; party < peers.length; party++) await seat(party, { invitation })
    await askAll('go on')
    for (const party of peers.keys()) await ask(party, 'go on')
    return await askAll<Finish>('go on')
  } finally {
    for (const peer of peers) peer.kill('SIGKILL')
    await Promise.all(exits)
  }
}
