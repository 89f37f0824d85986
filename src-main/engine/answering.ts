/** Brings preferences, calendars and the times agreed in other plans together into a plan's answers, and sends them. */
import { answersOf, checkPairs } from '../../shared/answers/answers.ts'
import {
  checkPreferences,
  TENTATIVE_COST,
  withSecretsOf,
  type Cost,
  type Preferences,
} from '../../shared/answers/preferences.ts'
import type { MailChoice } from '../../shared/api/mail.ts'
import type { ScheduledMeeting } from '../../shared/api/views.ts'
import { quoted } from '../../shared/checked.ts'
import { InputError } from '../../shared/errors.ts'
import { occurrencesOf } from '../../shared/plan/series.ts'
import { formatInstant, machineZone } from '../../shared/time/time.ts'
import type { Overview } from '../session/model/overview.ts'
import type { SessionState } from '../session/model/state.ts'
import { withMailChoice } from '../session/rules/mail-choices.ts'
import { personId } from '../session/rules/names.ts'
import { agreementsOf } from '../session/rules/outcomes.ts'
import { isHolder } from '../session/rules/places.ts'
import { consentToken } from '../session/rules/send/consent.ts'
import {
  checkMayAnswer,
  isSame,
  withNewSend,
  withOpenPlace,
  withPreferences,
  type Fresh,
} from '../session/rules/send/making.ts'
import { changeSinceSend } from '../session/rules/send/standing.ts'
import type { Session } from '../session/shell/session.ts'
import { preferencesOf } from '../session/view/plan.ts'
import type { Calendars } from './calendars/index.ts'
import type { Settings } from './settings.ts'

const CHANGED = 'The plan or its holders have just changed. Look again, then send.'
const CANNOT_HOLD =
  'This plan needs your device to help find the time, which this window cannot do. Open the link in an ordinary window, in another browser, or in the desktop app.'

/** The plan, once it has been read and one has a seat to answer for. */
export function overviewFor(session: Session): Overview {
  const { overview } = session.look()
  if (!overview) throw new InputError('The plan has not been read yet.')
  if (session.state.me === '') throw new InputError('Choose your seat first.')
  return overview
}

function declinable({ names, me }: SessionState, { current, shown }: Overview): ScheduledMeeting[] {
  const isRequired = (id: string): boolean =>
    shown.meetings.some((each) => each.id === id && each.required.includes(personId(names, me)))
  const unsuited = current?.result.nearest?.filter(({ id, suitsAll }) => !suitsAll && isRequired(id)) ?? []
  return unsuited.some(({ clash }) => clash) ? unsuited.filter(({ clash }) => clash) : unsuited
}

export class Answering {
  constructor(
    private readonly calendars: Calendars,
    private readonly settings: Settings,
  ) {}

  /** Where each plan's preferences start. */
  readonly defaults = (): Preferences => {
    const { zone = machineZone(), hours, email, buffer } = this.settings.values.profile ?? {}
    return { version: 1, zone, hours, buffer, calendars: [], email, times: [], pairs: [] }
  }

  setPreferences(session: Session, given: Preferences): void {
    const { state } = session
    const { overview } = session.look()
    const preferences = checkPreferences(withSecretsOf(given, state.preferences))
    checkMayAnswer(session.look())
    if (overview && state.me !== '')
      checkPairs(preferences.pairs, overview.shown, personId(state.names, state.me))
    session.update(withPreferences(state, preferences))
  }

  setOpenPlace(session: Session, take: boolean): void {
    session.update(withOpenPlace(session.state, overviewFor(session), take))
  }

  setMailChoice(session: Session, choice: MailChoice): void {
    const { state } = session
    if (state.role !== 'guest') throw new InputError('Your own address stands in the plan.')
    if (state.closed) throw new InputError('This plan is closed.')
    const { zone = machineZone() } = state.preferences ?? this.defaults()
    session.update(withMailChoice(state, choice, zone))
  }

  /** Without `hold`, a volunteer stays one. The same Send again changes nothing, so its uses go on being counted. */
  async send(session: Session, token: string, hold?: boolean): Promise<void> {
    overviewFor(session)
    checkMayAnswer(session.look())
    if (!session.state.preferences) session.update(withPreferences(session.state, this.defaults()))
    const fresh = await this.answer(session)
    const { state } = session
    const overview = overviewFor(session)
    if (!session.covers(token)) throw new InputError(CHANGED)
    checkMayAnswer(session.look())
    const { send } = overview
    const holds = hold ?? (overview.plan.meetings.length === 1 && (state.sends.at(-1)?.volunteer ?? false))
    const wouldHold = overview.plan.protocol === 'sealed' && (holds || isHolder(overview.places, state.me))
    if (wouldHold && session.look().situation.own.neverHolds) throw new InputError(CANNOT_HOLD)
    const next = withNewSend(state, overview, fresh, { hold: holds })
    if (send && isSame(state, send, fresh) && send.volunteer === next.sends.at(-1)?.volunteer) return
    session.update(next)
  }

  /** For a change of the organiser's own that brings them nothing new to agree to. */
  async renew(session: Session): Promise<void> {
    const { send, answeredElsewhere } = overviewFor(session)
    const token = consentToken(overviewFor(session))
    if (send || answeredElsewhere) return
    const fresh = await this.answer(session).catch(() => undefined)
    const overview = overviewFor(session)
    if (!fresh || !session.covers(token) || !session.state.sendStands) return
    session.update(
      withNewSend(session.state, overview, fresh, { hold: session.state.sends.at(-1)?.volunteer }),
    )
  }

  async withdraw(session: Session, id: string): Promise<void> {
    const agreed = agreementsOf(session.state).at(-1)
    const meeting = agreed?.result.meetings.find((each) => each.id === id && !each.observed)
    if (!agreed || !meeting) throw new InputError(`You have no agreed time for ${quoted(id)}.`)
    await this.amend(
      session,
      (preferences) => this.withCost(session, preferences, [meeting], 'never'),
      agreed.number,
    )
  }

  async relent(session: Session): Promise<void> {
    const clashing = overviewFor(session).current?.result.nearest?.filter(({ clash }) => clash) ?? []
    if (clashing.length === 0) throw new InputError('No proposed time clashes with your answers.')
    await this.amend(session, (preferences) => this.withCost(session, preferences, clashing, TENTATIVE_COST))
  }

  /** Someone who clashes declines the times at which they do. Anyone else declines those that do not suit everyone. */
  async decline(session: Session): Promise<void> {
    const overview = overviewFor(session)
    const meetings = declinable(session.state, overview)
    if (meetings.length === 0) throw new InputError('There is no proposed time for you to decline.')
    const spans = meetings.map(({ start, end }) => ({ from: formatInstant(start), to: formatInstant(end) }))
    await this.amend(session, (preferences) => ({
      ...this.withCost(session, preferences, meetings, 'never'),
      declined: [...(preferences.declined ?? []), ...spans],
    }))
  }

  /** One's answers as they are now. Throws if a calendar cannot be read, since its times would count as free. */
  async answer(
    session: Session,
    how: { asLastFetched?: boolean } = {},
  ): Promise<Fresh & { gaps?: string[] }> {
    const { scope } = overviewFor(session)
    const before = session.state.preferences
    const availability = await this.calendars.read(session.state.id, how)
    if (availability.missing.length > 0) throw new InputError(availability.missing.join(' '))
    const { state } = session
    const overview = overviewFor(session)
    const meetings = ({ meetings: all }: typeof scope): string =>
      all.map(({ id, times }) => id + times).join()
    if (state.preferences !== before || meetings(overview.scope) !== meetings(scope))
      return this.answer(session)
    const preferences = preferencesOf(state, overview, this.defaults)
    const me = personId(state.names, state.me)
    const { agreed, gaps } = availability
    return { answers: answersOf(overview.shown, me, preferences, availability), agreed, gaps }
  }

  private withCost(
    session: Session,
    preferences: Preferences,
    meetings: { start: number; end: number }[],
    cost: Cost,
  ): Preferences {
    const { shown } = overviewFor(session)
    const times = meetings.flatMap(({ start, end }) =>
      occurrencesOf(shown, [start, end]).map(([from, to]) => ({
        from: formatInstant(from),
        to: formatInstant(to),
        cost,
      })),
    )
    return { ...preferences, times: [...preferences.times, ...times] }
  }

  /** A new Send in one step, for the plan and holders that the last one was for. */
  private async amend(
    session: Session,
    change: (preferences: Preferences) => Preferences,
    withdraws?: number,
  ): Promise<void> {
    const before = session.state.preferences
    // The calendars are read first, so that nothing is changed if they cannot be.
    const availability = await this.calendars.read(session.state.id)
    if (availability.missing.length > 0) throw new InputError(availability.missing.join(' '))
    const { state } = session
    const overview = overviewFor(session)
    if (state.closed) throw new InputError('This plan is closed.')
    // A Send that one took back only by changing one's times still says what one has agreed to.
    const send = overview.send ?? (overview.change === undefined ? state.sends.at(-1) : undefined)
    if (!send && (overview.answeredElsewhere || state.sends.length === 0))
      throw new InputError(
        'Your answers were sent from another device. Say it there, or send your times from this one.',
      )
    if (!send || changeSinceSend(send, overview, state.me) || state.preferences !== before)
      throw new InputError('The plan has changed since you sent your answers. Look again, then send.')
    const preferences = change(preferencesOf(state, overview, this.defaults))
    const answers = answersOf(overview.shown, personId(state.names, state.me), preferences, availability)
    const fresh = { answers, agreed: availability.agreed }
    session.update(
      withNewSend({ ...state, preferences }, overview, fresh, { hold: send.volunteer, withdraws }),
    )
  }
}
