/** Why a proposed time does not suit its reader, from what only their own app knows. */
import type { ResolvedPlan } from '../../shared/plan/plan.ts'
import type { Preferences } from '../../shared/answers/preferences.ts'
import { machineZone, type Interval } from '../../shared/time/time.ts'
import { paintOf } from '../grid/painting.ts'
import { looksOf, type Shade } from '../grid/shades.ts'

const CAUSES: Partial<Record<Shade, string>> = {
  never: 'You ruled this time out.',
  busy: 'Your calendar is busy then.',
  agreed: 'You have agreed to another meeting then.',
  buffer: 'It is in the time that you keep free around an event.',
  off: 'It is outside your working hours.',
}

export function clashText(
  plan: ResolvedPlan,
  preferences: Preferences,
  availability: Parameters<typeof looksOf>[3],
  span: Interval,
): string {
  const paint = paintOf(preferences.times, preferences.zone ?? machineZone())
  const { shade } = looksOf(plan, preferences, paint, availability)(span)
  return CAUSES[shade] ?? 'It goes against a must of yours, or meets another of your meetings.'
}
