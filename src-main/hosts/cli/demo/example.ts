/** The bundled examples, as they are written or moved to the coming weeks. */
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { planWindow, type Plan } from '../../../../shared/plan/plan.ts'
import type { Preferences } from '../../../../shared/answers/preferences.ts'
import { addDays, DAY } from '../../../../shared/time/time.ts'
import { loadPlan, loadPreferences } from '../inputs.ts'

export const EXAMPLES = ['one-meeting', 'slot-each', 'several-meetings']

export interface Example {
  plan: Plan
  /** The first instant of its dates. */
  begins: number
  /** In the plan's order. `calendars` has the text of each file. */
  people: { preferences: Preferences; calendars: string[] }[]
}

/** `folder` holds plan.json, and a file for each participant. */
export async function loadExample(folder: string): Promise<Example> {
  const { source, plan } = await loadPlan(join(folder, 'plan.json'))
  const people = plan.participants.map(async ({ id }) => {
    const preferences = await loadPreferences(join(folder, `${id}.json`))
    const calendars = await Promise.all(preferences.calendars.map((path) => readFile(path, 'utf8')))
    return { preferences: { ...preferences, calendars: [] }, calendars }
  })
  return { plan: source, begins: planWindow(plan)[0], people: await Promise.all(people) }
}

/** A guest's page runs on the browser's own clock, so the example is moved by whole weeks to a week or two from now. */
export function inComingWeeks(example: Example, now: number): Example {
  const days = 7 * Math.ceil((now + 7 * DAY - example.begins) / (7 * DAY))
  const moved = JSON.stringify(example).replace(
    /\b(20\d\d)(-?)(\d\d)\2(\d\d)(?=[T"])/g,
    (_, year, dash, month, day) => addDays(`${year}-${month}-${day}`, days).replaceAll('-', dash),
  )
  return { ...(JSON.parse(moved) as Example), begins: example.begins + days * DAY }
}
