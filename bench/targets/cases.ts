/** What is measured, and what it is held to. */
import type { Dcop } from '../../src-main/dcop/dcop.ts'
import { randomProblem } from '../../src-main/dcop/random.ts'
import { BUSY_WEEK, interviews, twoTeams, withOneNeverFree } from './crowded.ts'
import { fixed, FIXED_FAMILIES } from './fixed.ts'
import { measureAgents, measureInMemory, measurePeers, type Figures, type Setting } from './measure.ts'
import type { Distance } from './peer.ts'
import { count, idOf, largest, oneMeeting, severalMeetings, slotEach, type Scenario } from './plans.ts'

export interface Case {
  name: string
  about: string
  measure(seed: number, setting: Setting): Promise<Figures>
  /** The target for the median time, and the figure to aim for beyond it. */
  seconds?: [target: number, aim?: number]
  rounds?: number
  /** The target for the median of all bytes. */
  bytes?: number
  distance?: Distance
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
export const NEAR: Distance = { delayMs: 0, megabits: Infinity }
const FAR: Distance = { delayMs: 20, megabits: Infinity }
const FAR_AND_NARROW: Distance = { delayMs: 20, megabits: 20 }

const peers =
  (scenario: (seed: number) => Scenario): Case['measure'] =>
  (seed, setting) =>
    measurePeers(scenario(seed), setting)

const one = (name: string, participants: number, starts: number, more: Partial<Case> = {}): Case => ({
  name,
  about: `one meeting, ${starts} starts, ${participants} participants`,
  measure: peers((seed) => oneMeeting(participants, starts, seed)),
  ...more,
})

const held = (name: string, participants: number, more: Partial<Case>): Case => ({
  name,
  about: `one meeting, 720 starts, ${participants} participants, all of them holders`,
  measure: peers((seed) => {
    const { plan, preferences } = oneMeeting(participants, 720, seed)
    return { plan: { ...plan, holders: 'all' }, preferences }
  }),
  ...more,
})

const FAMILIES: [name: string, about: string, scenario: (seed: number) => Scenario][] = [
  ['12', 'a slot each for 12 guests', (seed) => interviews(12, BUSY_WEEK, BUSY_WEEK, seed)],
  [
    '10',
    'a slot each for 10 guests, with a busy organiser',
    (seed) => interviews(10, { busy: 0.68, dear: 0.3 }, { busy: 0.2, dear: 0.3 }, seed),
  ],
  ['teams', '6 meetings in 2 organizations, 150 starts each', twoTeams],
]

const CROWDED_TARGETS: Record<string, Pick<Case, 'rounds' | 'bytes'>> = {
  12: { rounds: 800, bytes: 15e6 },
  10: { rounds: 900, bytes: 11e6 },
  teams: { rounds: 450, bytes: 14e6 },
}

const crowded = FAMILIES.flatMap(([name, about, scenario]): Case[] => [
  {
    name: `crowded-${name}`,
    about,
    measure: peers(scenario),
    ...CROWDED_TARGETS[name],
  },
  {
    name: `narrow-${name}`,
    about,
    measure: peers(scenario),
    distance: FAR_AND_NARROW,
    seconds: [60],
    slow: true,
  },
  {
    name: `nearest-${name}`,
    about: `${about}, one never free`,
    measure: peers((seed) => withOneNeverFree(scenario(seed))),
    distance: FAR_AND_NARROW,
    seconds: [60],
    slow: true,
  },
])

const fixedCases = FIXED_FAMILIES.flatMap(({ name, about, scenario, seconds, bytes }): Case[] => {
  const common = { about: `fixed search, ${about}`, measure: peers(scenario), bytes }
  if (!seconds) return [{ ...common, name: `fixed-${name}`, ...(bytes === undefined && { slow: true }) }]
  return [
    { ...common, name: `fixed-${name}`, seconds: [seconds[0]] },
    { ...common, name: `far-fixed-${name}`, seconds: [seconds[1]], distance: FAR_AND_NARROW, slow: true },
  ]
})

const fixedAtTheLimit = (meetings: number, starts: number): Case => ({
  name: `limit-fixed-${meetings}`,
  about: `fixed search, ${meetings} meetings of ${starts} starts, 8 participants`,
  measure: peers((seed) => fixed(severalMeetings(meetings, 2, starts, seed))),
  slow: true,
})

const several = (meetings: number, organizations: number, seconds: Case['seconds']): Case => ({
  name: `meetings-${meetings}`,
  about: `${meetings} meetings, 40 starts each, ${organizations} organizations`,
  measure: peers((seed) => severalMeetings(meetings, organizations, 40, seed)),
  seconds,
})

const withThreeHolders = (name: string, about: string, scenario: (seed: number) => Scenario): Case => ({
  name: `trio-${name}`,
  about: `${about}, 3 holders named`,
  measure: peers((seed) => {
    const { plan, preferences } = scenario(seed)
    return { plan: { ...plan, holders: count(3).map(idOf) }, preferences }
  }),
  slow: true,
})

const atTheLimit = (name: string, participants: number): Case => ({
  name,
  about: `2 meetings, 2000 starts each, ${participants} participants`,
  measure: peers((seed) => largest(participants, 2000, seed)),
  slow: true,
})

const paper = (seed: number): Dcop => randomProblem({ agents: 8, values: 8, highest: 10, density: 0.9, seed })

export const CASES: Case[] = [
  // Its three holders share the machine with seven more processes, which read the board meanwhile.
  one('ten', 10, 720, { seconds: [1.2] }),
  one('two', 2, 720, { seconds: [0.3], bytes: 0.6e6 }),
  one('three', 3, 720, { seconds: [0.6] }),
  held('eight', 8, { seconds: [5], bytes: 40e6 }),
  one('ten-far', 10, 720, { seconds: [2], distance: FAR }),
  one('two-far', 2, 720, { seconds: [2], distance: FAR }),
  one('three-far', 3, 720, { seconds: [2], distance: FAR }),
  {
    name: 'paper',
    about: '8 agents, 8 values, density 0.9',
    measure: (seed, setting) => measureAgents(paper(seed), setting),
    seconds: [3, 0.4],
    rounds: 1500,
  },
  ...crowded,
  {
    name: 'spaced',
    about: 'a slot each for 8 guests, none back to back if possible',
    measure: peers((seed) => interviews(8, BUSY_WEEK, BUSY_WEEK, seed, true)),
    slow: true,
  },
  ...fixedCases,
  several(6, 3, [2, 0.5]),
  several(8, 3, [6, 1.5]),
  several(4, 2, [5, 1]),
  ...FAMILIES.map((family) => withThreeHolders(...family)),
  withThreeHolders('8', '8 meetings, 40 starts each', (seed) => severalMeetings(8, 3, 40, seed)),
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
  fixedAtTheLimit(2, 2000),
  fixedAtTheLimit(3, 1154),
  fixedAtTheLimit(12, 246),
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
