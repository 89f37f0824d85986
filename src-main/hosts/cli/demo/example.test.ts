import { expect, test } from 'vitest'
import { answersOf } from '../../../../shared/answers/answers.ts'
import { planWindow } from '../../../../shared/plan/plan.ts'
import { DEFAULT_HOURS, preferencesSchema } from '../../../../shared/answers/preferences.ts'
import { resolvePlan } from '../../../../shared/plan/resolve.ts'
import { DAY } from '../../../../shared/time/time.ts'
import { readCalendars } from '../../../calendar/index.ts'
import { inComingWeeks, loadExample } from './example.ts'

test('in any week of a year, the demo’s meeting lies ahead, keeps its busy times, and has a time for all', async () => {
  const written = await loadExample('examples/one-meeting')
  const inPage = {
    preferences: preferencesSchema.parse({ version: 1, zone: 'Europe/Berlin', hours: DEFAULT_HOURS }),
    calendars: [],
  }
  for (let week = 0; week < 53; week++) {
    const now = Date.parse('2031-01-01T12:00Z') + week * 7 * DAY
    const { plan: source, people } = inComingWeeks(written, now)
    const plan = resolvePlan(source)
    const [from, to] = planWindow(plan)
    expect(Math.floor((from - now + DAY / 2) / (7 * DAY))).toBe(1)
    const costs = [people[0], people[1], inPage].map(({ preferences, calendars }, at) => {
      const files = calendars.map((text) => ({ name: 'work.ics', bytes: Buffer.from(text) }))
      const availability = readCalendars(files, { from, to, zone: preferences.zone })
      expect(availability.busy.length > 0).toBe(files.length > 0)
      return answersOf(plan, plan.participants[at].id, preferences, availability).starts[0]
    })
    expect(plan.meetings[0].starts.some((_, start) => costs.every((own) => own[start] !== 'never'))).toBe(
      true,
    )
  }
})
