/** Brings preferences, calendars and the times agreed in other plans together into a plan's answers. */
import { answersOf, checkPairs, pairApplies } from '../../shared/answers.ts'
import { quoted } from '../../shared/checked.ts'
import { InputError } from '../../shared/errors.ts'
import { planWindow, type ResolvedPlan } from '../../shared/plan.ts'
import { checkPreferences, type Preferences } from '../../shared/preferences.ts'
import { machineZone, mergeIntervals } from '../../shared/time.ts'
import type { AvailabilityView } from '../../shared/views.ts'
import { frozenAnswers, type Fresh } from '../session/acceptance.ts'
import type { Session } from '../session/session.ts'
import { preferencesOf } from '../session/view.ts'
import { agreedWithin } from './bookings.ts'
import type { Calendars } from './calendars.ts'
import type { Plans } from './plans.ts'
import type { Settings } from './settings.ts'

function planOf({ record }: Session): ResolvedPlan {
  if (!record.terms) throw new InputError('The organiser has not admitted you yet.')
  return record.terms.plan
}

export class Answering {
  constructor(
    private readonly plans: Plans,
    private readonly calendars: Calendars,
    private readonly settings: Settings,
  ) {}

  /** Where each plan's preferences start. */
  readonly defaults = (): Preferences => {
    const { zone = machineZone(), hours, email } = this.settings.values.profile ?? {}
    return { version: 1, zone, hours, calendars: [], email, times: [], pairs: [] }
  }

  async setPreferences(session: Session, preferences: Preferences): Promise<void> {
    const { terms, me } = session.record
    if (terms) checkPairs(preferences.pairs, terms.plan, me)
    session.setPreferences(checkPreferences(preferences))
    // The same preferences can give other answers now, if a calendar has changed.
    if (frozenAnswers(session.record)) session.reconsider((await this.answer(session)).answers)
  }

  async availability(session: Session): Promise<AvailabilityView> {
    const { missing, warnings, ...times } = await this.read(session)
    const { preferences, me } = session.record
    const outdated = (preferences?.pairs ?? [])
      .filter((pair) => !pairApplies(pair, planOf(session), me))
      .map(
        ({ meetings }) =>
          `Your cost on ${meetings.map(quoted).join(' and ')} does not fit the plan’s meetings, and is left out.`,
      )
    return { ...times, warnings: [...missing, ...outdated, ...warnings] }
  }

  async accept(session: Session, terms: string): Promise<void> {
    if (!session.record.preferences) session.setPreferences(this.defaults())
    session.accept(terms, await this.answer(session))
  }

  /** Frozen answers would ignore a calendar added now, so the plans that wait go back to their user. */
  calendarsChanged(): void {
    for (const session of this.plans.all()) session.withdraw('Your calendars changed.')
  }

  private async answer(session: Session): Promise<Fresh> {
    const [plan, before] = [planOf(session), session.record.preferences]
    const availability = await this.read(session)
    // Its times would count as free.
    if (availability.missing.length > 0) throw new InputError(availability.missing.join(' '))
    if (session.record.preferences !== before || planOf(session) !== plan) return this.answer(session)
    const preferences = preferencesOf(session.record, this.defaults)
    return {
      answers: answersOf(plan, session.record.me, preferences, availability),
      agreed: availability.agreed,
    }
  }

  private async read(session: Session): Promise<AvailabilityView & { missing: string[] }> {
    const window = planWindow(planOf(session))
    const read = await this.calendars.read(preferencesOf(session.record, this.defaults), window)
    const agreed = agreedWithin(this.plans.besides(session.record.id), window)
    return { ...read, agreed, busy: mergeIntervals([...read.busy, ...agreed]) }
  }
}
