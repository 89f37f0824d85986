/** Small random plans with everyone's answers. */
import fc from 'fast-check'
import { pairApplies, type Answers } from '../answers/answers.ts'
import type { ResolvedPlan } from '../plan/plan.ts'

const HALF_HOUR = 1_800_000
/** Around midnight in Berlin, so that "the same day" depends on the zone. */
const FIRST = Date.parse('2027-03-27T20:00:00Z')

const cost = fc.constantFrom(0, 0, 1, 3, 10, 'never' as const)

export const plans = fc
  .tuple(fc.integer({ min: 2, max: 5 }), fc.integer({ min: 1, max: 4 }))
  .chain(([people, count]) => {
    const ids = Array.from({ length: people }, (_, k) => `p${k}`)
    const meetingIds = Array.from({ length: count }, (_, k) => `m${k}`)
    const meeting = (id: string) =>
      fc
        .record({
          minutes: fc.constantFrom(30, 45, 90),
          attendees: fc.shuffledSubarray(ids, { minLength: 1 }),
          required: fc.nat(3),
          slots: fc.uniqueArray(fc.nat(14), { minLength: 1, maxLength: 5 }),
        })
        .map(({ minutes, attendees, required, slots }) => ({
          id,
          title: id,
          minutes,
          required: attendees.slice(0, required),
          optional: attendees.slice(required),
          starts: slots.sort((a, b) => a - b).map((slot) => FIRST + slot * HALF_HOUR),
        }))
    const rule = () =>
      fc
        .record({
          kind: fc.constantFrom('before' as const, 'apart' as const),
          meetings: fc.shuffledSubarray(meetingIds, { minLength: 2 }),
          gap: fc.constantFrom(0, 30, 60),
        })
        .map((each) => (each.kind === 'before' ? { ...each, meetings: each.meetings.slice(0, 2) } : each))
    return fc.record<ResolvedPlan>({
      title: fc.constant('Plan'),
      protocol: fc.constant('sealed'),
      participants: fc.tuple(
        ...ids.map((id) =>
          fc.constantFrom('A', 'B', 'C').map((organization) => ({ id, name: id, organization })),
        ),
      ),
      meetings: fc.tuple(...meetingIds.map(meeting)),
      rules: count < 2 ? fc.constant([]) : fc.array(rule(), { maxLength: 2 }),
    })
  })

function answersFor(plan: ResolvedPlan, me: string): fc.Arbitrary<Answers> {
  const id = fc.constantFrom(...plan.meetings.map((meeting) => meeting.id))
  const pair = fc.record({
    meetings: fc.tuple(id, id),
    avoid: fc.constantFrom('near', 'far', 'same-day', 'other-day', 'before', 'after'),
    within: fc.constantFrom(0, 1, 30, 60),
    cost,
  })
  return fc.record({
    zone: fc.constantFrom('Europe/Berlin', 'UTC', 'Asia/Tokyo'),
    starts: fc.tuple(...plan.meetings.map(({ starts }) => fc.tuple(...starts.map(() => cost)))),
    pairs: fc
      .array(pair, { maxLength: 5 })
      .map((pairs) => pairs.filter((each) => pairApplies(each, plan, me))),
  })
}

export const answeredPlans = plans.chain((plan) =>
  fc.record({
    plan: fc.constant(plan),
    answers: fc.tuple(...plan.participants.map(({ id }) => answersFor(plan, id))),
  }),
)
