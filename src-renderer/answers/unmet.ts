/** What an agreed schedule asks of this person, worked out on their own device. */
import { pairApplies } from '../../shared/answers/answers.ts'
import type { Meeting, ResolvedPlan } from '../../shared/plan/plan.ts'
import type { Preferences } from '../../shared/answers/preferences.ts'
import { machineZone, type Availability } from '../../shared/time/time.ts'
import { planTimeline } from '../../shared/answers/timeline.ts'
import type { ScheduledMeeting } from '../../shared/api/views.ts'
import { breaches, wishText } from './wishes.ts'

export function unmetWishes(
  plan: ResolvedPlan,
  me: string,
  preferences: Preferences,
  availability: Pick<Availability, 'busy' | 'tentative'>,
  agreed: ScheduledMeeting[],
): string[] {
  const costs = planTimeline(plan, preferences, availability)
  const times = agreed.flatMap(({ title, start, end }) => {
    const cost = costs.costDuring(start, end)
    if (cost === 0 || cost === 'never') return []
    return [`“${title}” is at a time that is only “${cost <= 4 ? 'okay' : 'if need be'}” for you.`]
  })
  const fixed = (id: string): Meeting | undefined => {
    const planned = plan.meetings.find((each) => each.id === id)
    const known = agreed.find((each) => each.id === id)
    return planned && known && { ...planned, starts: [known.start] }
  }
  const wishes = preferences.pairs
    .filter((pair) => pairApplies(pair, plan, me))
    .flatMap((pair) => {
      const [own, other] = pair.meetings.map(fixed)
      if (!own) return []
      const wish = `You wished for ${wishText(pair, plan)}`
      if (!other) return [`${wish}. You are not told that meeting’s time, so Tacit cannot say if it was met.`]
      return breaches([pair], own, other, preferences.zone ?? machineZone())(0, 0)
        ? [`${wish}, which was not met.`]
        : []
    })
  return [...times, ...wishes]
}
