/** Keeps sent answers up with the calendars until their run, and watches agreed times for new clashes afterwards. */
import { messageOf } from '../../shared/errors.ts'
import { runnersOf } from '../session/call.ts'
import { agreementsOf } from '../session/outcomes.ts'
import { withNewEdition, takenBack } from '../session/sending.ts'
import type { Session } from '../session/shell/session.ts'
import type { Answering } from './answering.ts'
import { doubleOffer } from './bookings.ts'
import type { Calendars } from './calendars/index.ts'
import type { Plans } from './plans.ts'
import type { Settings } from './settings.ts'

/** What a session was last checked against the calendars for, and what that found. */
interface Check {
  subject: string
  send?: string
  warnings: string[]
}

export class Freshness {
  private readonly checks = new WeakMap<Session, Check>()
  /** Rises whenever a calendar or another plan's agreed times change. */
  private generation = 0

  constructor(
    private readonly plans: Plans,
    private readonly calendars: Calendars,
    private readonly answering: Answering,
    private readonly settings: Settings,
  ) {}

  warningsOf(session: Session): string[] {
    return this.checks.get(session)?.warnings ?? []
  }

  outdateAll(): void {
    this.generation++
    for (const session of this.plans.all()) this.review(session)
  }

  outdate(session: Session): void {
    this.checks.delete(session)
    this.review(session)
  }

  /** Cheap unless there is something new to check. */
  review(session: Session): void {
    const { overview } = session.look()
    const subject = this.subjectOf(session)
    if (
      session.ended ||
      !overview ||
      overview.running !== undefined ||
      this.checks.get(session)?.subject === subject
    )
      return
    const check: Check = { subject, send: overview.send?.id, warnings: [] }
    const before = this.checks.get(session)
    this.checks.set(session, check)
    // A new Send was made from the calendars just now.
    const justSent =
      before !== undefined &&
      before.send !== check.send &&
      !overview.current &&
      overview.send?.used.runs === 0
    if (session.atRest || session.state.closed || justSent) return
    if (overview.current?.result.meetings.length) void this.findClashes(session, check)
    else if (overview.send && !overview.current) void this.update(session, check)
  }

  private subjectOf(session: Session): string {
    const { situation, overview } = session.look()
    // A runner looks once more when all are there, so that the run has its calendars as they are then.
    const runners = overview?.proposal ? runnersOf(overview.proposal) : []
    const meeting =
      runners.includes(session.state.self) && runners.every((peer) => situation.present.includes(peer))
    return [
      meeting,
      this.generation,
      overview?.send?.id,
      overview?.current?.number,
      agreementsOf(session.state).length,
    ].join()
  }

  private async update(session: Session, check: Check): Promise<void> {
    session.updates++
    session.touch()
    try {
      const follows = this.settings.values.profile?.followCalendars !== false
      const fresh = follows ? await this.answering.answer(session) : undefined
      const { state } = session
      const { overview } = session.look()
      if (!overview?.send || overview.current || this.checks.get(session) !== check) return
      const taken = fresh ? undefined : doubleOffer(overview.send, state.me, this.plans.besides(state.id))
      if (fresh) session.update(withNewEdition(state, overview, overview.send, fresh))
      else if (taken) session.update(takenBack(state, taken))
    } catch (error) {
      check.warnings = [`Your answer stays as it was sent. ${messageOf(error)}`]
    } finally {
      session.updates--
      session.touch()
    }
  }

  private async findClashes(session: Session, check: Check): Promise<void> {
    const { clashes = [] } = await this.calendars.read(session.state.id).catch(() => ({ clashes: [] }))
    const meetings = agreementsOf(session.state).at(-1)?.result.meetings ?? []
    check.warnings = meetings
      .filter(({ id }) => clashes.some(({ meeting }) => meeting === id))
      .map(({ title }) => `Your calendar now has something else at the time agreed for “${title}”.`)
    if (check.warnings.length > 0) session.touch()
  }
}
