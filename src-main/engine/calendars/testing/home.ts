/** Calendars with a home of their own, under plans whose facts a test sets, on a clock that it moves. */
import { onTestFinished, vi } from 'vitest'
import { calendarCommands } from '../../../../shared/api/calendars.ts'
import { checked } from '../../../../shared/checked.ts'
import { planSchema } from '../../../../shared/plan/plan.ts'
import { preferencesSchema } from '../../../../shared/answers/preferences.ts'
import { resolvePlan } from '../../../../shared/plan/resolve.ts'
import { shown } from '../../../calendar/testing/calendars.ts'
import { memoryStore } from '../../../store/store.ts'
import { Settings } from '../../settings.ts'
import { Calendars, type PlanFacts } from '../index.ts'
import { LiveCalendars } from '../live.ts'

export function planFacts(id: string, { plan = {}, preferences = {} } = {}): PlanFacts {
  const source = planSchema.parse({
    version: 1,
    title: 'Deal',
    participants: [{ id: 'a' }, { id: 'b' }],
    times: { zone: 'Europe/Berlin', from: '2027-03-22', to: '2027-03-26', hours: ['09:00', '17:00'] },
    meetings: [{ id: 'm', title: 'Signing', minutes: 60, required: ['a', 'b'] }],
    ...plan,
  })
  const own = preferencesSchema.parse({ version: 1, zone: 'UTC', ...preferences })
  return { id, plan: resolvePlan(source), me: 'a', preferences: own, pending: false }
}

export function agreedAt(time: string, sequence = 0) {
  const start = Date.parse(`2027-${time}Z`)
  return { sequence, meetings: [{ id: 'm', title: 'Signing', start, end: start + 3_600_000, clash: false }] }
}

export function home(
  plans: PlanFacts[],
  { store = memoryStore(), agentFor = undefined, patience = undefined, ...more } = {},
) {
  const clock = { now: Date.parse('2027-03-01T00:00Z') }
  const changed = vi.fn()
  const settings = new Settings(store)
  const calendars = new Calendars({
    store,
    settings,
    now: () => clock.now,
    plans: () => plans,
    changed,
    liveCalendars: new LiveCalendars({ agentFor, patience }),
    ...more,
  })
  onTestFinished(() => calendars.close())
  const call = async (command: keyof typeof calendarCommands, payload = {}) =>
    calendars.handlers[command](checked(calendarCommands[command], payload))
  const read = async (id = plans[0].id) => {
    const { busy, missing, warnings } = await calendars.read(id)
    return { busy: shown(busy), missing, warnings }
  }
  const stored = () =>
    JSON.stringify(store.names().map((name) => [name, store.read(name, { parse: (data) => data })]))
  return { calendars, call, read, changed, clock, store, settings, stored }
}
