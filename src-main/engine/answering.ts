/** Brings preferences, calendars and the times agreed in other plans together into a plan's answers. */
import { answersOf, checkPairs } from '../../shared/answers.ts'
import { InputError } from '../../shared/errors.ts'
import { planWindow, type ResolvedPlan } from '../../shared/plan.ts'
import { checkPreferences, type Preferences } from '../../shared/preferences.ts'
import { machineZone, mergeIntervals, MINUTE, type Interval } from '../../shared/time.ts'
import type { AvailabilityView } from '../../shared/views.ts'
import type { SessionRecord } from '../session/record.ts'
import type { Session } from '../session/session.ts'
import { agreedIn, preferencesOf } from '../session/view.ts'
import type { Calendars } from './calendars.ts'
import type { Plans } from './plans.ts'
import type { Settings } from './settings.ts'

function planOf({ record }: Session): ResolvedPlan {
  if (!record.terms) throw new InputError('The organiser has not admitted you yet.')
  return record.terms.plan
}

function agreedTimes(record: SessionRecord): Interval[] {
  return (agreedIn(record)?.meetings ?? [])
    .filter(({ clash }) => !clash)
    .map(({ start, end }) => [start, end])
}

function overlaps(intervals: Interval[], [from, to]: Interval): boolean {
  return intervals.some(([start, end]) => start < to && from < end)
}

export class Answering {
  constructor(
    private readonly plans: Plans,
    private readonly calendars: Calendars,
    private readonly settings: Settings,
  ) {}

  /** Where each plan's preferences start. */
  defaults(): Preferences {
    const { zone = machineZone(), hours, email } = this.settings.values.profile ?? {}
    return { version: 1, zone, hours, calendars: [], email, times: [], pairs: [] }
  }

  setPreferences(session: Session, preferences: Preferences): void {
    const { terms, me } = session.record
    if (terms) checkPairs(preferences.pairs, terms.plan, me)
    session.setPreferences(checkPreferences(preferences))
  }

  async availability(session: Session): Promise<AvailabilityView> {
    const { missing, warnings, ...times } = await this.read(session)
    return { ...times, warnings: [...missing, ...warnings] }
  }

  async accept(session: Session, terms: string): Promise<void> {
    const before = session.record.preferences
    const availability = await this.read(session)
    // Its times would count as free.
    if (availability.missing.length > 0) throw new InputError(availability.missing.join(' '))
    if (session.record.preferences !== before) return this.accept(session, terms)
    const preferences = preferencesOf(session.record, this.defaults())
    if (!before) session.setPreferences(preferences)
    session.accept(terms, answersOf(planOf(session), session.record.me, preferences, availability))
  }

  /**
   * Other plans' frozen answers may offer the times just agreed. Those that wait go back to their user;
   * for one that was solved at the same moment, this returns a notice.
   */
  protect(decided: SessionRecord): string[] {
    const taken = agreedTimes(decided)
    const title = `“${decided.terms?.plan.title}”`
    return this.plans.all().flatMap((session) => {
      const { id, terms, frozen } = session.record
      if (id === decided.id || !terms || !frozen) return []
      const offered = terms.plan.meetings.some(({ starts, minutes }, m) =>
        starts.some(
          (start, k) =>
            (frozen.answers.starts[m]?.[k] ?? 'never') !== 'never' &&
            overlaps(taken, [start, start + minutes * MINUTE]),
        ),
      )
      if (offered) session.withdraw(`A time that you offered here is now taken by ${title}.`)
      const clash = agreedTimes(session.record).some((time) => overlaps(taken, time))
      return clash ? [`Your times in ${title} and “${terms.plan.title}” overlap.`] : []
    })
  }

  private async read(session: Session): Promise<AvailabilityView & { missing: string[] }> {
    const [from, to] = planWindow(planOf(session))
    const read = await this.calendars.read(preferencesOf(session.record, this.defaults()), [from, to])
    const elsewhere = this.plans
      .all()
      .flatMap((other) => (other === session ? [] : agreedTimes(other.record)))
    const agreed = mergeIntervals(elsewhere.map(([start, end]) => [Math.max(start, from), Math.min(end, to)]))
    return { ...read, agreed, busy: mergeIntervals([...read.busy, ...agreed]) }
  }
}
