/** The bundled examples, for tests that run them as real processes. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { answersOf } from '../shared/answers/answers.ts'
import { attends, planWindow } from '../shared/plan/plan.ts'
import { lowestCost, scheduleCost } from '../shared/testing/oracle.ts'
import { readCalendars } from '../src-main/calendar/index.ts'
import { loadPlan, loadPreferences } from '../src-main/hosts/cli/inputs.ts'
import { LOOPBACK, start } from './tacit.ts'

export const example = (name: string) => join('examples', name)

/** Writes plan.json and each participant's preferences into a folder. */
export function writePlan(
  folder: string,
  plan,
  preferencesOf: (id: string, k: number) => object = () => ({}),
) {
  writeFileSync(join(folder, 'plan.json'), JSON.stringify(plan))
  plan.participants.forEach(({ id }, k) =>
    writeFileSync(
      join(folder, `${id}.json`),
      JSON.stringify({ version: 1, zone: 'UTC', ...preferencesOf(id, k) }),
    ),
  )
  return folder
}

const as = (folder, id) => ['--as', id, '--prefs', join(folder, `${id}.json`), ...LOOPBACK]

export async function host(folder: string, id: string, ...flags: string[]) {
  const peer = start(['host', join(folder, 'plan.json'), ...as(folder, id), '--json', ...flags])
  return Object.assign(peer, { invitation: (await peer.event('invitation')).invitation as string })
}

export function guest(folder: string, id: string, invitation: string, ...flags: string[]) {
  return start(['join', invitation, ...as(folder, id), '--json', ...flags])
}

/** Starts every participant of the folder's plan; the first hosts. */
export async function everyone(folder: string, flagsOf: (id: string) => string[] = () => ['--yes']) {
  const [first, ...rest] = (await loadPlan(join(folder, 'plan.json'))).plan.participants.map(({ id }) => id)
  const organiser = await host(folder, first, ...flagsOf(first))
  return [organiser, ...rest.map((id) => guest(folder, id, organiser.invitation, ...flagsOf(id)))]
}

/** Each result holds its participant's meetings and no others, and together they are a cheapest schedule. */
export async function expectOptimum(folder: string, results, { cheapest = true } = {}) {
  const { plan } = await loadPlan(join(folder, 'plan.json'))
  const [from, to] = planWindow(plan)
  const answers = await Promise.all(
    plan.participants.map(async ({ id }, party) => {
      expect(results[party].meetings.map((meeting) => meeting.id).sort()).toEqual(
        plan.meetings
          .filter((meeting) => attends(meeting, id))
          .map((meeting) => meeting.id)
          .sort(),
      )
      const preferences = await loadPreferences(join(folder, `${id}.json`))
      const files = preferences.calendars.map((name) => ({ name, bytes: readFileSync(name) }))
      return answersOf(plan, id, preferences, readCalendars(files, { from, to, zone: preferences.zone! }))
    }),
  )
  const told = results.flatMap(({ meetings }) => meetings)
  const starts = plan.meetings.flatMap(({ id }) => [
    ...new Set(told.filter((each) => each.id === id).map(({ start }) => Date.parse(start))),
  ])
  expect(starts).toHaveLength(plan.meetings.length)
  const cost = scheduleCost(plan, answers, starts)
  expect(cost).toBeLessThan(Infinity)
  // Nothing is cheaper than nothing, which spares a long exhaustive search.
  if (cheapest && cost > 0) expect(cost).toBe(lowestCost(plan, answers))
}
