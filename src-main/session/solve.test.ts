import fc from 'fast-check'
import { expect, test } from 'vitest'
import { attends } from '../../shared/plan.ts'
import { lowestCost, scheduleCost } from '../../shared/testing/oracle.ts'
import { answeredPlans } from '../../shared/testing/plans.ts'
import { memoryChannels, playAll } from '../solver/memory.ts'
import { solvePlan } from './solve.ts'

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

test.each([
  ['sealed', answeredPlans],
  [
    'psyncbb',
    answeredPlans.filter(({ plan }) => plan.meetings.length <= plan.participants.length).map(forPsyncbb),
  ],
])('%s gives each participant their own part of one cheapest schedule', async (_, cases) => {
  const statuses = new Set()
  await fc.assert(
    fc.asyncProperty(cases, async ({ plan, answers }) => {
      const results = await playAll(memoryChannels(answers.length), (channel) =>
        solvePlan(channel, plan, answers[channel.self], {}),
      )
      const lowest = lowestCost(plan, answers)
      for (const { status, proven } of results)
        expect([status, proven]).toEqual([lowest < Infinity ? 'scheduled' : 'no-solution', true])
      statuses.add(results[0].status)
      if (lowest === Infinity) return
      results.forEach(({ meetings }, party) => {
        const own = plan.meetings.filter((meeting) => attends(meeting, plan.participants[party].id))
        expect(meetings.map(({ id }) => id).sort()).toEqual(own.map(({ id }) => id))
      })
      const told = plan.meetings.map(({ id }) => [
        ...new Set(
          results.flatMap(({ meetings }) =>
            meetings.filter((each) => each.id === id).map(({ start }) => start),
          ),
        ),
      ])
      expect(told.map((starts) => starts.length)).toEqual(told.map(() => 1))
      expect(scheduleCost(plan, answers, told.flat())).toBe(lowest)
    }),
    { numRuns: 40 },
  )
  expect(statuses.size).toBe(2)
})
