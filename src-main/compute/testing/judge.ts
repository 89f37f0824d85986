/** Holds what everyone opened against an exhaustive search that shares no code with the product. */
import { expect } from 'vitest'
import type { Answers } from '../../../shared/answers/answers.ts'
import { attends } from '../../../shared/plan/plan.ts'
import { allSchedules, judge } from '../../../shared/testing/oracle.ts'
import type { Job, Opened } from '../index.ts'

/** The job's question, put as a plan of its own. */
function questionOf({ plan, counted, meetings, earliest }: Job, answers: Answers[]) {
  const isKept = (_, m) => meetings.includes(plan.meetings[m].id)
  const question = {
    ...plan,
    meetings: plan.meetings.filter(isKept).map((meeting) => ({
      ...meeting,
      required: meeting.required.filter((id) => counted.includes(id)),
      optional: meeting.optional.filter((id) => counted.includes(id)),
    })),
    rules: plan.rules.filter(
      (rule) => rule.kind === 'apart' || rule.meetings.every((id) => meetings.includes(id)),
    ),
  }
  const given = answers.map(({ zone, starts, pairs }, at) => ({
    zone,
    starts: starts.filter(isKept),
    pairs: counted.includes(plan.participants[at].id) ? pairs : [],
  }))
  const schedules = allSchedules(question).filter((starts) => starts.every((start) => start >= earliest))
  const verdictOn = (starts) => ({
    ...judge(question, given, starts),
    nights: nightsOf(question, given, starts),
  })
  return { question, schedules, verdictOn }
}

/** How many meetings ask for the night of someone who ruled them out. Without working hours, that is every hardship. */
function nightsOf({ participants, meetings }, answers: Answers[], starts: number[]) {
  return meetings.filter(({ required, starts: options, minutes }, m) =>
    answers.some(
      ({ zone, starts: costs }, at) =>
        required.includes(participants[at].id) &&
        costs[m][options.indexOf(starts[m])] === 'never' &&
        [starts[m], starts[m] + 60_000 * minutes - 1].some((instant) => (hourIn(zone, instant) + 2) % 24 < 8),
    ),
  ).length
}

const clocks: Record<string, Intl.DateTimeFormat> = {}
function hourIn(timeZone: string, instant: number) {
  clocks[timeZone] ??= new Intl.DateTimeFormat('en', { timeZone, hour: 'numeric', hourCycle: 'h23' })
  return Number(clocks[timeZone].format(instant))
}

/**
 * `opened` is by participant. Returns what kind of result it was. A fixed search that does not call its result
 * proven may have missed the best, and then "unproven" is returned. What it did find must still hold.
 */
export function expectBest(job: Job, answers: Answers[], opened: Opened[]) {
  const { question, schedules, verdictOn } = questionOf(job, answers)
  const rankOf = ({ cost, clashing, nights }) =>
    job.plan.ifNone || clashing.length === 0 ? 1e6 * clashing.length + 1e4 * nights + cost : Infinity
  const best = schedules.reduce((least, starts) => Math.min(least, rankOf(verdictOn(starts))), Infinity)
  const isProven = opened[0].proven !== false
  const bestKind = best < 1e6 ? 'scheduled' : best < Infinity ? 'nearest' : 'none'
  const toldKind = opened[0].status === 'scheduled' ? 'scheduled' : opened[0].nearest ? 'nearest' : 'none'
  const kind = isProven ? bestKind : toldKind
  const outcome = isProven ? kind : 'unproven'
  if (job.plan.search) expect(opened.map(({ proven }) => proven)).toEqual(opened.map(() => isProven))

  const told = opened.map(({ meetings, nearest }) => nearest ?? meetings)
  job.plan.participants.forEach(({ id }, at) => {
    const own = kind === 'none' ? [] : question.meetings.filter((meeting) => attends(meeting, id))
    expect(told[at].map((meeting) => meeting.id).sort()).toEqual(own.map((meeting) => meeting.id).sort())
    expect(opened[at].status).toBe(kind === 'scheduled' ? kind : 'no-solution')
    expect('nearest' in opened[at]).toBe(
      kind === 'nearest' && (job.counted.includes(id) || id === job.organiser),
    )
    expect('suiting' in opened[at]).toBe(kind === 'nearest' && id === job.organiser)
  })
  if (kind === 'none') return outcome

  const starts = question.meetings.map(({ id }) => [
    ...new Set(told.flat().flatMap((meeting) => (meeting.id === id ? meeting.start : []))),
  ])
  expect(starts.map(({ length }) => length)).toEqual(starts.map(() => 1))
  expect(Math.min(...starts.flat())).toBeGreaterThanOrEqual(job.earliest)
  const verdict = verdictOn(starts.flat())
  if (isProven) expect(rankOf(verdict)).toBe(best)
  expect(verdict.cost).toBeLessThan(Infinity)
  expect(verdict.clashing.length > 0).toBe(kind === 'nearest')
  if (kind === 'nearest') {
    const suiting = job.meetings.filter((id) => !verdict.clashing.includes(id))
    expect(opened.flatMap((each) => each.suiting ?? [])).toEqual(suiting)
    for (const { id, suitsAll } of opened.flatMap((each) => each.nearest ?? []))
      expect(suitsAll).toBe(suiting.includes(id))
  }
  return outcome
}
