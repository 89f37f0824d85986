/** What is measured, and what it is held to. */
import type { Dcop } from '../../src-main/dcop/dcop.ts'
import { randomProblem } from '../../src-main/dcop/random.ts'
import { measureAgents, measureInMemory, measurePeers, type Figures } from './measure.ts'
import { largest, oneMeeting, severalMeetings, slotEach, type Scenario } from './plans.ts'

export interface Case {
  name: string
  about: string
  measure(seed: number, delayMs: number): Promise<Figures>
  /** The target for the median time, and the figure to aim for beyond it. */
  seconds?: [target: number, aim?: number]
  rounds?: number
  /** One way, on every link. */
  delayMs?: number
  /** Runs only when named. */
  slow?: true
}

/** The median of one case over the median of another. */
export interface Ratio {
  of: string
  to: string
  figure: 'solveMs' | 'bytes'
  bound: 'at least' | 'at most'
  target: number
}

export const PEER_BYTES = 300e6

const peers =
  (scenario: (seed: number) => Scenario): Case['measure'] =>
  (seed, delayMs) =>
    measurePeers(scenario(seed), delayMs)

const one = (name: string, participants: number, starts: number, more: Partial<Case> = {}): Case => ({
  name,
  about: `one meeting, ${starts} starts, ${participants} participants`,
  measure: peers((seed) => oneMeeting(participants, starts, seed)),
  ...more,
})

const several = (meetings: number, organizations: number, seconds: Case['seconds']): Case => ({
  name: `meetings-${meetings}`,
  about: `${meetings} meetings, 40 starts each, ${organizations} organizations`,
  measure: peers((seed) => severalMeetings(meetings, organizations, 40, seed)),
  seconds,
})

const atTheLimit = (name: string, participants: number): Case => ({
  name,
  about: `2 meetings, 2000 starts each, ${participants} participants`,
  measure: peers((seed) => largest(participants, 2000, seed)),
  slow: true,
})

const paper = (seed: number): Dcop => randomProblem({ agents: 8, values: 8, highest: 10, density: 0.9, seed })

export const CASES: Case[] = [
  one('ten', 10, 720, { seconds: [0.5, 0.1] }),
  one('two', 2, 720, { seconds: [1, 0.3] }),
  one('ten-far', 10, 720, { seconds: [4, 2], delayMs: 20 }),
  one('two-far', 2, 720, { seconds: [4, 2], delayMs: 20 }),
  {
    name: 'paper',
    about: '8 agents, 8 values, density 0.9',
    measure: (seed, delayMs) => measureAgents(paper(seed), delayMs),
    seconds: [3, 0.4],
    rounds: 1500,
  },
  several(6, 3, [2, 0.5]),
  several(8, 3, [6, 1.5]),
  several(4, 2, [5, 1]),
  one('scale-ten-200', 10, 200),
  one('scale-ten-2000', 10, 2000),
  one('scale-two-200', 2, 200),
  one('scale-two-2000', 2, 2000),
  {
    name: 'slot-each',
    about: 'psyncbb, 5 participants, a slot each out of 10',
    measure: peers((seed) => slotEach(5, 10, seed)),
    seconds: [10],
  },
  ...(['sealed', 'psyncbb'] as const).map((protocol): Case => ({
    name: `memory-${protocol}`,
    about: `the paper's problem in one process, ${protocol}`,
    measure: (seed) => measureInMemory(protocol, paper(seed)),
    slow: true,
  })),
  one('limit-crowd', 32, 2000, { slow: true }),
  atTheLimit('limit-cells', 32),
  atTheLimit('limit-two', 2),
]

export const RATIOS: Ratio[] = [
  ...['scale-ten', 'scale-two'].flatMap((name) =>
    (['solveMs', 'bytes'] as const).map((figure): Ratio => ({
      of: `${name}-2000`,
      to: `${name}-200`,
      figure,
      bound: 'at most',
      target: 10,
    })),
  ),
  { of: 'memory-psyncbb', to: 'memory-sealed', figure: 'solveMs', bound: 'at least', target: 30 },
]
