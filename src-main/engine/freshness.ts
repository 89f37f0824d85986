/** Keeps sent answers up with the calendars until their run, and watches agreed times for new clashes afterwards. */
import type { Warning } from '../../shared/api/views.ts'
import { messageOf } from '../../shared/errors.ts'
import { attends } from '../../shared/plan/plan.ts'
import { runnersOf } from '../session/model/entries.ts'
import type { Read } from '../session/model/outcome.ts'
import { personId } from '../session/rules/names.ts'
import { agreementsOf, wasChangedTooLate } from '../session/rules/outcomes.ts'
import { takenBack, withNewEdition } from '../session/rules/send/making.ts'
import type { Session } from '../session/shell/session.ts'
import type { Answering } from './answering.ts'
import { doubleOffer } from './bookings.ts'
import type { Calendars } from './calendars/index.ts'
import type { Plans } from './plans.ts'
import type { Settings } from './settings.ts'

/** What a session was last checked against the calendars for, and what that found. */
interface Check {
  subject: string
  generation: number
  /** Only the calendars have changed since the last check, and whatever noticed that has just fetched them. */
  asLastFetched: boolean
  send?: string
  warnings: Warning[]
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

  warningsOf(session: Session): Warning[] {
    return this.checks.get(session)?.warnings ?? []
  }

  outdateAll(): void {
    this.generation++
    for (const session of this.plans.sessions()) this.review(session)
  }

  outdate(session: Session): void {
    this.checks.delete(session)
    this.review(session)
  }

  /** Cheap unless there is something new to check. */
  review(session: Session): void {
    const { overview } = session.look()
    const subject = this.subjectOf(session)
    const { generation } = this
    const before = this.checks.get(session)
    const isSame = before?.subject === subject
    if (
      session.ended ||
      !overview ||
      overview.running !== undefined ||
      (isSame && before.generation === generation)
    )
      return
    const check: Check = { subject, generation, asLastFetched: isSame, send: overview.send?.id, warnings: [] }
    this.checks.set(session, check)
    // A new Send was made from the calendars just now.
    const justSent =
      before !== undefined &&
      before.send !== check.send &&
      !overview.current &&
      overview.send?.used.runs === 0
    if (session.atRest || session.state.closed || justSent) return
    if (overview.current?.result.meetings.length)
      void session.checkCalendars(() => this.findClashes(session, check))
    else if (overview.send && !overview.current)
      void session.checkCalendars(() => this.update(session, check))
  }

  private subjectOf(session: Session): string {
    const { situation, overview } = session.look()
    // A runner looks once more when all are there, so that the run has its calendars as they are then.
    const runners = overview?.proposal ? runnersOf(overview.proposal) : []
    const meeting =
      runners.includes(session.state.self) && runners.every((peer) => situation.present.includes(peer))
    return [meeting, overview?.send?.id, overview?.current?.number, agreementsOf(session.state).length].join()
  }

  private async update(session: Session, check: Check): Promise<void> {
    try {
      const follows = this.settings.values.profile?.followCalendars !== false
      const fresh = follows ? await this.answering.answer(session, check) : undefined
      const { state } = session
      const { overview } = session.look()
      if (!overview?.send || overview.current || this.checks.get(session) !== check) return
      check.warnings = (fresh?.gaps ?? []).map((message) => ({ code: 'calendar-unread', message }))
      const taken = fresh ? undefined : doubleOffer(overview.send, state.me, this.plans.besides(state.id))
      if (fresh) session.update(withNewEdition(state, overview, overview.send, fresh))
      else if (taken) session.update(takenBack(state, taken))
    } catch (error) {
      check.warnings = [
        { code: 'calendar-unread', message: `Your answer stays as it was sent. ${messageOf(error)}` },
      ]
    }
  }

  private async findClashes(session: Session, check: Check): Promise<void> {
    const { clashes = [] } = await this.calendars.read(session.state.id, check).catch(() => ({ clashes: [] }))
    const agreed = agreementsOf(session.state).at(-1)
    if (!agreed) return
    const ruledOut = wasChangedTooLate(session.state, agreed) ? await this.ruledOut(session, agreed) : []
    check.warnings = agreed.result.meetings.flatMap(({ id: meeting, title }): Warning[] => {
      if (ruledOut.includes(meeting))
        return [
          { code: 'ruled-out', meeting, message: `You have since ruled out the time agreed for “${title}”.` },
        ]
      const message = `Your calendar now has something else at the time agreed for “${title}”.`
      return clashes.some((clash) => clash.meeting === meeting)
        ? [{ code: 'calendar-clash', meeting, message }]
        : []
    })
  }

  /** The ids of the meetings to whose agreed time one's present answers say never. */
  private async ruledOut(session: Session, { result }: Read): Promise<string[]> {
    const fresh = await this.answering.answer(session, { asLastFetched: true }).catch(() => undefined)
    const { state } = session
    return (session.look().overview?.shown.meetings ?? []).flatMap((meeting, index) => {
      const agreed = result.meetings.find(({ id, clash }) => id === meeting.id && !clash)
      const isOwn = agreed && attends(meeting, personId(state.names, state.me))
      return isOwn && fresh?.answers.starts[index][meeting.starts.indexOf(agreed.start)] === 'never'
        ? meeting.id
        : []
    })
  }
}
