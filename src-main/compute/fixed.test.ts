/** The fixed search's results, judged by exhaustive search. What it shows on the way is in fixed-privacy.test.ts. */
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { answeredPlans } from '../../shared/testing/plans.ts'
import { mutant, QUICK, type Edit } from '../solver/mpc/testing/mutants.ts'
import { SEARCH } from '../solver/sealed/testing/run.ts'
import { searchInTheClear } from './testing/clear.ts'
import { expectBest } from './testing/judge.ts'
import { answersOf, drawn, FIRST, HOUR, planOf, slotEach } from './testing/plans.ts'
import { COMPUTE, jobOf, openAll, runJob } from './testing/run.ts'

const RUNS = process.env.TACIT_FULL ? 300 : 12
const fixed = (plan, more = {}) => ({ ...plan, search: 'fixed', ...more })
const build = (...edits: Edit[]) => mutant(...QUICK, SEARCH, COMPUTE, ...edits)

/** Plans that an exhaustive search can judge fit on the usual shortlists, so nothing would ever be left out. */
const SHORT_LISTS: Edit[] = [['sealed/fixed/shortlists.ts', 'SHORTLIST = 16', 'SHORTLIST = 4']]
const CRAMPED: Edit[] = [
  ...SHORT_LISTS,
  ['sealed/fixed/beam.ts', 'KEPT_A_HEAT = 8', 'KEPT_A_HEAT = 1'],
  ['sealed/fixed/index.ts', 'BEAM = 16', 'BEAM = 2'],
]

async function outcomeOf(plan, answers, code, changes = {}) {
  const job = jobOf(plan, 2, changes)
  return expectBest(job, answers, openAll(job, answers, await runJob(job, answers, { code })))
}

async function outcomesOfRandomPlans(code, ifNone?: string) {
  const outcomes = new Set()
  await fc.assert(
    fc.asyncProperty(
      answeredPlans.filter(({ plan }) => plan.meetings.length > 2),
      async ({ plan, answers }) => void outcomes.add(await outcomeOf(fixed(plan, { ifNone }), answers, code)),
    ),
    { numRuns: RUNS, seed: 5, endOnFailure: true },
  )
  return [...outcomes]
}

test.each([
  [undefined, ['none', 'scheduled']],
  ['nearest', ['nearest', 'scheduled']],
])('with wishes, rules, optional people and ifNone %s, it finds the best', async (ifNone, expected) => {
  expect(await outcomesOfRandomPlans(await build(), ifNone)).toEqual(expect.arrayContaining(expected))
})

/** Four meetings, each of which shares someone with the next, and three people who want theirs far apart. */
function tangled(seed: number) {
  const plan = fixed(planOf({ a: ['p', 'q'], b: ['q', 'r'], c: ['r', 's'], d: ['s', 't'] }, 8))
  const answers = answersOf(plan, drawn(seed, 0.05))
  for (const [at, meetings] of ['ab', 'bc', 'cd'].entries())
    answers[at + 1].pairs = [
      { meetings: [...meetings], avoid: 'near', within: 240, cost: seed % 2 ? 10 : 'never' },
    ]
  return { plan, answers }
}

test.each([
  [
    'what the beam lost',
    CRAMPED,
    ['sealed/fixed/beam.ts', '[slice(least, 0, 1), ...lost]', '[slice(least, 0, 1)]'],
  ],
  [
    'what the shortlists lost',
    SHORT_LISTS,
    ['sealed/fixed/beam.ts', 'leftOut[at]', 'filled(mpc, never, bits)'],
  ],
])('what it calls proven is the best, which fails without a bound on %s', async (_, sizes, edit) => {
  async function outcomes(...edits) {
    const code = await build(...sizes, ...edits)
    const seen = new Set()
    // With so little room, the search misses the best schedule of the last two.
    for (const seed of process.env.TACIT_FULL ? [0, 1, 2, 3, 84, 137] : [0, 84, 137]) {
      const { plan, answers } = tangled(seed)
      seen.add(await outcomeOf(plan, answers, code))
    }
    return [...seen].sort()
  }
  expect(await outcomes()).toContain('unproven')
  await expect(outcomes(edit)).rejects.toThrow('expected')
})

test('with little room, a nearest schedule that is called proven is still the nearest', async () => {
  expect(await outcomesOfRandomPlans(await build(...CRAMPED), 'nearest')).toContain('unproven')
})

test.each([
  [5, 6, 0.2, 'scheduled'],
  [5, 5, 0.6, 'none'],
  [5, 4, 0, 'none'],
])(
  'a slot each for %i of %i is always proven, however cramped the beam',
  async (guests, slots, busy, outcome) => {
    const code = await build(...CRAMPED)
    const outcomes = new Set()
    for (let seed = 0; seed < RUNS / 4; seed++) {
      const plan = fixed(slotEach(guests, slots))
      const [guestsPrice, hostsPrice] = [drawn(seed, busy), drawn(seed + 100, 0)]
      const price = (id, ...start) => (id === 'host' ? hostsPrice : guestsPrice)(id, ...start)
      outcomes.add(await outcomeOf(plan, answersOf(plan, price), code))
    }
    expect([outcomes.has(outcome), outcomes.has('unproven')]).toEqual([true, false])
  },
)

test('it leaves out people, meetings and early starts as a run asks', async () => {
  const plan = fixed(slotEach(5, 7), { ifNone: 'nearest' })
  const changes = {
    counted: ['host', 'g0', 'g1', 'g3', 'g4'],
    meetings: ['m0', 'm1', 'm3', 'm4'],
    earliest: FIRST + 2 * HOUR,
  }
  expect(await outcomeOf(plan, answersOf(plan, drawn(2, 0.1)), await build(), changes)).toBe('scheduled')
  expect(
    await outcomeOf(
      plan,
      answersOf(plan, () => 0),
      await build(),
      { earliest: Infinity },
    ),
  ).toBe('none')
})

const RING = planOf({ a: ['p', 'q'], b: ['q', 'r'], c: ['r', 's'], d: ['p', 's'] }, 20)

test.each([
  ['overlapping meetings', RING, 0.3],
  ['a sequence', { ...RING, rules: [{ kind: 'before', meetings: ['c', 'a'], gap: 0 }] }, 0.3],
  [
    'the nearest slot each',
    { ...planOf({ a: ['p', 'q'], b: ['q', 'r'], c: ['q', 's'], d: ['q'] }, 20), ifNone: 'nearest' },
    0.8,
  ],
])('two holders with real transfers find what the search in the clear finds: %s', async (_, base, busy) => {
  const plan = fixed(base)
  const answers = answersOf(plan, drawn(7, busy))
  answers[1].pairs = [{ meetings: ['a', 'b'], avoid: 'far', within: 60, cost: 10 }]
  const job = jobOf(plan, 2)
  const opened = openAll(job, answers, await runJob(job, answers))
  const told = opened.flatMap(({ nearest, meetings }) => nearest ?? meetings)
  const values = plan.meetings.map(({ id, starts }) =>
    starts.indexOf(told.find((each) => each.id === id)!.start),
  )
  expect({ values, proven: opened[0].proven }).toEqual(await searchInTheClear(plan, answers))
})

test('a run that is stopped outputs nothing', async () => {
  const job = jobOf(fixed(slotEach(4, 20)), 2)
  const answers = answersOf(job.plan, () => 0)
  const computed = await runJob(job, answers, { code: await build(), options: { stop: AbortSignal.abort() } })
  expect(computed.map(({ finished }) => finished)).toEqual([false, false])
  for (const opened of openAll(job, answers, computed))
    expect(opened).toEqual({ status: 'no-solution', meetings: [], proven: false })
})

test('three holders cannot run it', async () => {
  const job = jobOf(fixed(slotEach(4, 20)), 3)
  await expect(
    runJob(
      job,
      answersOf(job.plan, () => 0),
    ),
  ).rejects.toThrow('takes two holders')
})
