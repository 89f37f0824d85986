/** Answers: preferences and calendars, read against one plan. They are frozen on acceptance. */
import * as z from 'zod'
import { quoted } from '../checked.ts'
import { InputError } from '../errors.ts'
import * as field from '../fields.ts'
import { LIMITS } from '../limits.ts'
import { checkKnown } from '../plan/checks.ts'
import { attends, type ResolvedPlan } from '../plan/plan.ts'
import { costSchema, hoursSchema, pairSchema, type Pair, type Preferences } from './preferences.ts'
import { machineZone, MINUTE, parseTime, type Availability, type Interval } from '../time/time.ts'
import { planTimeline } from './timeline.ts'

export const answersSchema = z.strictObject({
  /** Where a day begins, for the pairs that speak of days. */
  zone: field.zone,
  /** By meeting: the cost of each start, or nothing where one does not attend. */
  starts: z.array(z.array(costSchema).max(LIMITS.starts)).max(LIMITS.meetings),
  pairs: z.array(pairSchema),
  /** With `ifNone`, for hardship.ts: one's working hours, and the proposals that one has declined. */
  hours: hoursSchema.optional(),
  declined: z.array(z.tuple([z.int(), z.int()])).optional(),
})
export type Answers = z.output<typeof answersSchema>

/** Whether a pair is between one's own meeting and another of the plan. A changed plan can outdate it. */
export function pairApplies(
  { meetings: [own, other] }: Pair,
  { meetings }: ResolvedPlan,
  me: string,
): boolean {
  return (
    own !== other &&
    meetings.some((meeting) => meeting.id === own && attends(meeting, me)) &&
    meetings.some((meeting) => meeting.id === other)
  )
}

export function checkPairs(pairs: Pair[], plan: ResolvedPlan, me: string): void {
  pairs.forEach((pair, index) => {
    const name = `pairs[${index}].meetings`
    const [own, other] = pair.meetings
    checkKnown(pair.meetings, plan.meetings, name, 'meeting')
    if (own === other) throw new InputError(`${name} names ${quoted(own)} twice`)
    if (!pairApplies(pair, plan, me))
      throw new InputError(
        `${name} must start with a meeting of your own, and ${quoted(me)} is not in ${quoted(own)}`,
      )
  })
}

export function answersOf(
  plan: ResolvedPlan,
  me: string,
  preferences: Preferences,
  availability: Pick<Availability, 'busy' | 'tentative'>,
): Answers {
  const costs = planTimeline(plan, preferences, availability)
  const { zone = machineZone(), hours } = preferences
  const declined = preferences.declined?.map(({ from, to }): Interval => [
    parseTime(from, zone),
    parseTime(to, zone),
  ])
  return {
    zone,
    starts: plan.meetings.map((meeting) =>
      attends(meeting, me)
        ? meeting.starts.map((start) => costs.costDuring(start, start + meeting.minutes * MINUTE))
        : [],
    ),
    pairs: preferences.pairs.filter((pair) => pairApplies(pair, plan, me)),
    ...(plan.ifNone && { hours, declined }),
  }
}
