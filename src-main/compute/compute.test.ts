import fc from 'fast-check'
import { expect, test } from 'vitest'
import { attends } from '../../shared/plan/plan.ts'
import { costsOf } from '../../shared/answers/tables.ts'
import { answeredPlans } from '../../shared/testing/plans.ts'
import { memoryChannels, playAll } from '../solver/memory.ts'
import { mutant, QUICK } from '../solver/mpc/testing/mutants.ts'
import { SEARCH } from '../solver/sealed/testing/run.ts'
import { outputsFor, solveInTurns } from './index.ts'
import { scopesIn, talliesOf } from './tallies.ts'
import { expectBest } from './testing/judge.ts'
import { answersOf, drawn, planOf, slotEach } from './testing/plans.ts'
import { answersBy, COMPUTE, envelopesOf, jobOf, openAll, runJob } from './testing/run.ts'

const RUNS = process.env.TACIT_FULL ? 300 : 25

/** Now and then the last participant is left out, the last meeting dropped, or early starts ruled out. */
function reducedJob(plan, runners: number, luck: number) {
  const ids = plan.participants.map(({ id }) => id)
  const counted = luck % 3 === 0 && ids.length > 2 ? ids.slice(0, -1) : ids
  const attended = plan.meetings.filter((meeting) => counted.some((id) => attends(meeting, id)))
  const meetings = (luck % 5 === 0 && attended.length > 1 ? attended.slice(0, -1) : attended).map(
    ({ id }) => id,
  )
  fc.pre(meetings.length > 0)
  const earliest = luck % 4 === 0 ? plan.meetings[0].starts[0] + 1 : 0
  return jobOf(plan, runners, { counted, meetings, earliest })
}

test.each([
  [undefined, ['none', 'scheduled']],
  ['nearest', ['nearest', 'none', 'scheduled']],
])('with ifNone %s, everyone opens their own part of one best schedule', async (ifNone, expected) => {
  const code = await mutant(...QUICK, COMPUTE)
  const kinds = new Set()
  await fc.assert(
    fc.asyncProperty(answeredPlans, fc.nat(), async ({ plan, answers }, luck) => {
      const job = reducedJob({ ...plan, ifNone }, luck % 7 === 0 ? 2 : 3, luck)
      // Half of the time, the third runner came too late to be sealed to.
      const shares = envelopesOf(job, answers, luck % 2 ? 2 : undefined)
      const computed = await runJob(job, answers, { shares, code })
      for (const { finished, commitments } of computed)
        expect([finished, commitments]).toEqual([true, computed[0].commitments])
      kinds.add(expectBest(job, answers, openAll(job, answers, computed)))
    }),
    { numRuns: RUNS, seed: 1 },
  )
  expect([...kinds].sort()).toEqual(expected)
})

test.each([2, 3, 5, 8])('one meeting among %i holders, of whom the last is a volunteer', async (holders) => {
  const ids = Array.from({ length: holders + 2 }, (_, at) => `p${at}`)
  const plan = { ...planOf({ all: ids }, 24), ifNone: holders === 3 ? 'nearest' : undefined }
  const answers = answersOf(plan, drawn(holders, holders === 3 ? 0.7 : 0.1))
  const job = jobOf(plan, holders)
  // Real OTs between every two of eight take seconds.
  const code = holders > 3 && !process.env.TACIT_FULL ? await mutant(...QUICK, COMPUTE) : undefined
  const computed = await runJob(job, answers, {
    code,
    shares: envelopesOf(job, answers, Math.max(2, holders - 1)),
  })
  expect(expectBest(job, answers, openAll(job, answers, computed))).toBe(plan.ifNone ?? 'scheduled')
})

test('a search finds the same best or nearest schedule', async () => {
  const code = await mutant(...QUICK, SEARCH, COMPUTE)
  const kinds = new Set()
  const several = answeredPlans.filter(({ plan }) => plan.meetings.length > 2)
  await fc.assert(
    fc.asyncProperty(several, fc.nat(), async ({ plan, answers }, luck) => {
      const job = reducedJob({ ...plan, ifNone: 'nearest' }, luck % 7 === 0 ? 2 : 3, luck)
      kinds.add(expectBest(job, answers, openAll(job, answers, await runJob(job, answers, { code }))))
    }),
    { numRuns: RUNS, seed: 3 },
  )
  for (let seed = 0; seed < RUNS / 8; seed++) {
    const job = jobOf({ ...slotEach(5, 5), ifNone: 'nearest' }, 3)
    const answers = answersOf(job.plan, drawn(seed, 0.2 + 0.2 * (seed % 2)))
    kinds.add(
      `a slot each: ${expectBest(job, answers, openAll(job, answers, await runJob(job, answers, { code })))}`,
    )
  }
  expect([...kinds]).toEqual(expect.arrayContaining(['scheduled', 'nearest', 'none', 'a slot each: nearest']))
})

test('only whoever clashes is told so, also where it is a must between two meetings', async () => {
  const plan = {
    ...planOf({ a: ['host', 'ann'], b: ['host', 'ann', 'bob'], c: ['bob', 'cy'] }, 3),
    ifNone: 'nearest',
  }
  const answers = answersOf(plan, (id, meeting) => (id === 'cy' && meeting === 'c' ? 'never' : 0))
  answers[1].pairs = [{ meetings: ['a', 'b'], avoid: 'same-day', within: 0, cost: 'never' }]
  const job = jobOf(plan, 3)
  const opened = openAll(job, answers, await runJob(job, answers))
  const told = opened.map(({ nearest }) =>
    nearest!.map(({ id, suitsAll, clash }) => [id, suitsAll, clash].join()).sort(),
  )
  expect(told).toEqual([
    ['a,false,false', 'b,true,false'],
    ['a,false,true', 'b,true,false'],
    ['b,true,false', 'c,false,false'],
    ['c,false,true'],
  ])
  expect(opened[0].suiting).toEqual(['b'])
})

test('a wish about days is exact across a change of clocks, and one about gaps across weeks', async () => {
  const plan = planOf({ a: ['host', 'ann'], b: ['host', 'bob'] }, 1)
  const hours = [0, 22, 23, 24, 25, 47, 48, 49, 168, 192, 216]
  for (const meeting of plan.meetings) meeting.starts = hours.map((hour) => Date.UTC(2027, 9, 29, 22 + hour))
  const [job, code] = [jobOf(plan, 2), await mutant(...QUICK, COMPUTE)]
  for (const [avoid, within] of [
    ['other-day', 0],
    ['same-day', 0],
    ['near', 9000],
    ['far', 1500],
    ['after', 0],
  ]) {
    const answers = answersOf(plan, drawn(within, 0))
    answers[2] = {
      ...answers[2],
      zone: 'Europe/Berlin',
      pairs: [{ meetings: ['b', 'a'], avoid, within, cost: 10 }],
    }
    const [scope] = scopesIn(plan.meetings).filter(({ meetings }) => meetings.length === 2)
    const [tally] = talliesOf(plan, 'bob', answers[2], [scope])
    expect(scope.count).toBeLessThan(scope.cells.length)
    expect(Array.from(scope.cells, (entry) => tally[entry])).toEqual([
      ...costsOf(plan, 'bob', answers[2]).pairs[0].costs,
    ])
    expectBest(job, answers, openAll(job, answers, await runJob(job, answers, { code })))
  }
})

/** Leaves each participant in one meeting at most, as psyncbb needs. */
function forPsyncbb({ plan, answers }) {
  const seats = plan.participants.map(({ id }, k) => ({ id, at: k % plan.meetings.length, optional: k > 2 }))
  const meetings = plan.meetings.map((meeting, m) => ({
    ...meeting,
    required: seats.filter(({ at, optional }) => at === m && !optional).map(({ id }) => id),
    optional: seats.filter(({ at, optional }) => at === m && optional).map(({ id }) => id),
  }))
  const own = (each, k) => ({
    ...each,
    pairs: each.pairs.filter((pair) => pair.meetings[0] === meetings[seats[k].at].id),
  })
  return { plan: { ...plan, protocol: 'psyncbb', meetings }, answers: answers.map(own) }
}

test('psyncbb solves the same reduced job', () =>
  fc.assert(
    fc.asyncProperty(answeredPlans.map(forPsyncbb), fc.nat(), async ({ plan, answers }, luck) => {
      const job = reducedJob(plan, Infinity, luck)
      const opened = await playAll(memoryChannels(job.runners.length), (channel) =>
        solveInTurns(channel, job, answersBy(job, answers, job.runners[channel.self]), {}),
      )
      const leftOut = { status: opened[0].status, meetings: [] }
      expectBest(
        job,
        answers,
        answers.map((_, at) => opened[at] ?? leftOut),
      )
    }),
    { numRuns: RUNS, seed: 2 },
  ))

test('each may open the status and their own meetings, and the organiser which meetings suit all', () => {
  const meeting = (id, required, optional = []) => ({
    id,
    title: id,
    minutes: 30,
    required,
    optional,
    starts: [1],
  })
  const plan = {
    participants: ['host', 'ann', 'bob', 'late'].map((id) => ({ id })),
    meetings: [
      meeting('a', ['host', 'ann']),
      meeting('b', ['bob', 'late'], ['ann']),
      meeting('c', ['host', 'late']),
    ],
    rules: [],
  }
  const outputs = (ifNone) => {
    const job = jobOf({ ...plan, ifNone }, 2, { counted: ['host', 'ann', 'bob'], meetings: ['a', 'b'] })
    return plan.participants.map(({ id }) => outputsFor(job, id).join())
  }
  expect(outputs(undefined)).toEqual([
    'scheduled,start a',
    'scheduled,start a,start b',
    'scheduled,start b',
    'scheduled',
  ])
  expect(outputs('nearest')).toEqual([
    'scheduled,nearest,start a,suits a,suits b',
    'scheduled,nearest,start a,start b,suits a,suits b',
    'scheduled,nearest,start b,suits b',
    'scheduled',
  ])
})
