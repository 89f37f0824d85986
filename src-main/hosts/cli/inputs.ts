/** The files that a peer is given. All are read before anyone is contacted, so that a slip costs no seat. */
import { dirname, resolve } from 'node:path'
import { isAddress } from '../../../shared/answers/addresses.ts'
import { withSourceName } from '../../../shared/checked.ts'
import { readPlan, readPreferences } from '../../../shared/plan/document.ts'
import { InputError, messageOf } from '../../../shared/errors.ts'
import { LIMITS } from '../../../shared/limits.ts'
import type { Plan, ResolvedPlan } from '../../../shared/plan/plan.ts'
import type { Preferences } from '../../../shared/answers/preferences.ts'
import { resolvePlan } from '../../../shared/plan/resolve.ts'
import { machineZone } from '../../../shared/time/time.ts'
import { planForTrustees } from '../../../shared/api/trustees.ts'
import { checkCalendar, loadCalendar } from '../../calendar/index.ts'
import { readUserFile } from '../../platform/node/files.ts'

export async function loadPlan(
  path: string,
  hasTrustees = false,
): Promise<{ source: Plan; plan: ResolvedPlan }> {
  const written = readPlan(await readUserFile(path, LIMITS.documentBytes), path)
  const source = hasTrustees ? withSourceName(path, () => planForTrustees(written)) : written
  return { source, plan: withSourceName(path, () => resolvePlan(source)) }
}

/** Paths and the zone are fixed here, so that `tacit resume` means the same from any folder. */
export async function loadPreferences(path: string): Promise<Preferences> {
  const preferences = readPreferences(await readUserFile(path, LIMITS.documentBytes), path)
  const calendars = preferences.calendars.map((each) =>
    isAddress(each) ? each : resolve(dirname(path), each),
  )
  // Those on the web are left to the engine, which knows the proxy and has their last good copies.
  for (const [index, calendar] of calendars.entries()) {
    try {
      if (!isAddress(calendar)) checkCalendar(calendar, await loadCalendar(calendar))
    } catch (error) {
      throw new InputError(`${path}: calendars[${index}]: ${messageOf(error)}`)
    }
  }
  return { ...preferences, zone: preferences.zone ?? machineZone(), calendars }
}
