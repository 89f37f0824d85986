/** The plans that the fixed search is held to, and how often it finds their best schedule. */
import { answersOf } from '../../shared/answers/answers.ts'
import { planSchema } from '../../shared/plan/plan.ts'
import { preferencesSchema } from '../../shared/answers/preferences.ts'
import { resolvePlan } from '../../shared/plan/resolve.ts'
import { searchInTheClear } from '../../src-main/compute/testing/clear.ts'
import { BUSY_WEEK, inSequence, interviews, slotsApart, twoTeams, withOneNeverFree } from './crowded.ts'
import { judgeSchedule } from './optimum.ts'
import type { Scenario } from './plans.ts'
import type { Verdict } from './verdict.ts'

export interface Family {
  name: string
  about: string
  scenario: (seed: number) => Scenario
  /** The most that a run may take on loopback, and at 40 ms and 20 Mbit/s. */
  seconds?: [near: number, far: number]
  bytes?: number
  /** The least share of its plans that must come out so. */
  optimal?: number
  proven?: number
}

/** The most of any family's plans in which a schedule may be overlooked. */
const OVERLOOKED = 0.01

export const fixed = ({ plan, preferences }: Scenario): Scenario => ({
  plan: { ...plan, search: 'fixed' },
  preferences,
})

const overlapping = (meetings: number): Family => ({
  name: `teams-${meetings}`,
  about: `${meetings} overlapping meetings among ${meetings} people, with wishes, 150 starts each`,
  scenario: (seed) => fixed(twoTeams(seed, meetings, meetings)),
  seconds: [5, 60],
  bytes: 60e6,
  optimal: 0.95,
  proven: 0.85,
})

export const FIXED_FAMILIES: Family[] = [
  {
    name: 'slots',
    about: 'a slot each for 12 guests, 80 slots apart',
    scenario: (seed) => fixed(slotsApart(12, BUSY_WEEK, seed)),
    seconds: [3, 45],
    optimal: 1,
    proven: 1,
  },
  overlapping(6),
  overlapping(12),
  {
    name: 'spaced',
    about: 'a slot each for 8 guests, none back to back if possible',
    scenario: (seed) => fixed(interviews(8, BUSY_WEEK, BUSY_WEEK, seed, true)),
    bytes: 60e6,
    optimal: 0.8,
  },
  {
    name: 'crowded',
    about: '12 overlapping meetings among only 6 people',
    scenario: (seed) => fixed(twoTeams(seed, 12, 6)),
  },
  {
    name: 'sequence',
    about: '6 overlapping meetings, each ten hours before the next',
    scenario: (seed) => fixed(inSequence(twoTeams(seed))),
  },
  {
    name: 'nearest',
    about: '6 overlapping meetings, one person never free',
    scenario: (seed) => fixed(withOneNeverFree(twoTeams(seed))),
  },
]

export const QUALITY_HEADING = [
  '| Family | Plans | Optimal | Proven | Proven wrongly | Schedule overlooked | Verdict |',
  '| --- | --: | --: | --: | --: | --: | --- |',
].join('\n')

export async function judgeQuality(family: Family, plans: number): Promise<Verdict> {
  const counts = { optimal: 0, proven: 0, wrong: 0, overlooked: 0 }
  for (let seed = 1; seed <= plans; seed++) {
    const scenario = family.scenario(seed)
    const { values, proven } = await search(scenario)
    const { optimal, overlooked } = judgeSchedule(scenario, values)
    counts.optimal += Number(optimal)
    counts.proven += Number(proven)
    counts.wrong += Number(proven && !optimal)
    counts.overlooked += Number(overlooked)
  }
  const missed =
    counts.optimal < (family.optimal ?? 0) * plans ||
    counts.proven < (family.proven ?? 0) * plans ||
    counts.wrong > 0 ||
    counts.overlooked > OVERLOOKED * plans
  const cells = [family.about, plans, ...Object.values(counts), missed ? 'MISSED' : 'met']
  return { line: `| ${cells.join(' | ')} |`, missed }
}

/** The back end does not change which schedule is found, so the quickest one serves. */
function search(scenario: Scenario): Promise<{ values?: number[]; proven: boolean }> {
  const plan = resolvePlan(planSchema.parse(scenario.plan))
  const answers = plan.participants.map(({ id }, at) =>
    answersOf(plan, id, preferencesSchema.parse(scenario.preferences[at]), { busy: [], tentative: [] }),
  )
  return searchInTheClear(plan, answers)
}
