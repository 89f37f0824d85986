/** Every method's nearest schedule against an exhaustive search that ranks clashes, then hardships, then costs. */
import { expect, test } from 'vitest'
import { allSchedules, judge } from '../../shared/testing/oracle.ts'
import { mutant, QUICK } from '../solver/mpc/testing/mutants.ts'
import { SEARCH } from '../solver/sealed/testing/run.ts'
import { searchInTheClear } from './testing/clear.ts'
import { answersOf, drawn, FIRST, HOUR, planOf } from './testing/plans.ts'
import { COMPUTE, jobOf, openAll, runJob } from './testing/run.ts'

const HOURS = { days: ['mon'], from: '08:00', to: '12:00' }

/** The starts are 4:00 to 11:00 on a Monday in UTC. P and Q work from 8:00 there, and R an hour to the east. */
function story(meetings: Record<string, string[]>, seed: number, more = {}) {
  const base = planOf(meetings, 8)
  const later = base.meetings.map((each) => ({
    ...each,
    starts: each.starts.map((start) => start + 4 * HOUR),
  }))
  const plan = { ...base, meetings: later, ifNone: 'nearest' as const, ...more }
  const draw = drawn(seed, 0.85)
  const answers = answersOf(plan, (who, meeting, at) =>
    at < 4 && who === 'p' ? 'never' : draw(who, meeting, at),
  ).map((each, party) => ({
    ...each,
    zone: plan.participants[party].id === 'r' ? 'Etc/GMT-1' : 'UTC',
    hours: HOURS,
    declined: party === seed % 4 ? [[FIRST + 8 * HOUR, FIRST + (9 + (seed % 4)) * HOUR]] : [],
  }))
  const hardshipAt = (m: number, start: number) =>
    Math.max(
      ...plan.participants.map(({ id }, party) => {
        const { starts, declined } = answers[party]
        if (starts[m][plan.meetings[m].starts.indexOf(start)] !== 'never') return 0
        const hour = (start - FIRST) / HOUR + (id === 'r' ? 1 : 0)
        if (declined.some(([from, to]) => start >= from && start < to)) return Infinity
        return hour < 6 ? 2 : hour < 8 || hour >= 12 ? 1 : 0
      }),
    )
  const rankOf = (starts: number[]) => {
    const { cost, clashing } = judge(plan, answers, starts)
    return (
      1e8 * clashing.length + 1e5 * starts.reduce((sum, start, m) => sum + hardshipAt(m, start), 0) + cost
    )
  }
  return { plan, answers, rankOf, best: Math.min(...allSchedules(plan).map(rankOf)) }
}

const THREE = { one: ['p', 'q'], two: ['q', 'r'], three: ['p', 'r'] }

const WITHOUT_HARDSHIPS = ['../compute/summands.ts', 'job.plan.ifNone &&', 'false &&']

test.each([
  ['comparing all, for one meeting', { all: ['p', 'q', 'r'] }, []],
  ['comparing all', THREE, []],
  ['the exact search', THREE, [SEARCH]],
])('%s', async (_, meetings, edits) => {
  const code = await mutant(...QUICK, ...edits, COMPUTE)
  const blind = await mutant(...QUICK, ...edits, WITHOUT_HARDSHIPS, COMPUTE)
  let mattered = 0
  for (let seed = 0; seed < 8; seed++) {
    const { plan, answers, rankOf, best } = story(meetings, seed)
    const rankFound = async (code) => {
      const job = jobOf(plan, 2)
      const told = openAll(job, answers, await runJob(job, answers, { code })).flatMap(
        (each) => each.nearest ?? each.meetings,
      )
      return rankOf(plan.meetings.map(({ id }) => told.find((each) => each.id === id)!.start))
    }
    expect(await rankFound(code)).toBe(best)
    mattered += Number((await rankFound(blind)) > best)
  }
  expect(mattered).toBeGreaterThan(2)
})

test('the fixed search', async () => {
  let proofs = 0
  for (let seed = 0; seed < 20; seed++) {
    const { plan, answers, rankOf, best } = story(THREE, seed, { search: 'fixed' })
    const { values, proven } = await searchInTheClear(plan, answers)
    const rank = rankOf(plan.meetings.map(({ starts }, m) => starts[values![m]]))
    expect(rank).toBeLessThan(Infinity)
    if (proven) expect(rank).toBe(best)
    proofs += Number(proven)
  }
  expect(proofs).toBeGreaterThan(15)
})

test('a guest’s hardships and declined times count in an exact plan of twelve meetings, all of them theirs', async () => {
  const base = planOf(Object.fromEntries([...'abcdefghijkl'].map((id) => [id, ['p', 'q', 'guest']])), 1)
  const at = (...hours: number[]) => hours.map((hour) => FIRST + hour * HOUR)
  const meetings = base.meetings.map((each, m) => ({ ...each, starts: m === 0 ? at(3, 8, 10) : at(24 * m) }))
  const plan = { ...base, meetings, ifNone: 'nearest' as const }
  // The others would rather meet in the guest's night, or at 8:00, which the guest has declined.
  const answers = answersOf(plan, (id, meeting, start) =>
    meeting !== 'a' ? 0 : id === 'guest' ? 'never' : start,
  )
  answers[2] = { ...answers[2], hours: HOURS, declined: [at(8, 9)] }
  async function nearestHour(...edits) {
    const [code, job] = [await mutant(...QUICK, ...edits, COMPUTE), jobOf(plan, 2)]
    const shares = code(0)
      .shareAnswers(plan, 'guest', answers[2], 2)
      .map((share) => new Map([['guest', share]]))
    const [{ nearest }] = openAll(job, answers, await runJob(job, answers, { code, shares }))
    return (nearest![0].start - FIRST) / HOUR
  }
  const onlyTallies = [
    '../compute/shares.ts',
    'hasHardshipsIn(scope, me))',
    'hasHardshipsIn(scope, me)).slice(0, 78 - scopes.length)',
  ]
  expect(await nearestHour()).toBe(10)
  expect(await nearestHour(onlyTallies)).toBe(3)
})

test('the largest plan’s numbers still fit, with everyone’s worst at every start but one', async () => {
  const ids = Array.from({ length: 32 }, (_, k) => `p${k}`)
  const base = planOf(Object.fromEntries(Array.from({ length: 12 }, (_, m) => [`m${m}`, ids])), 13)
  const plan = { ...base, ifNone: 'nearest' as const, search: 'fixed' as const }
  const declined = [[FIRST + 6 * HOUR, FIRST + 7 * HOUR]]
  const answers = answersOf(plan, () => 'never').map((each) => ({ ...each, hours: HOURS, declined }))
  const { values } = await searchInTheClear(plan, answers)
  expect(values!.toSorted((a, b) => a - b)).toEqual([0, 1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 12])
})
