/** How long a headless peer waits for another that is offline and that the result needs. */
import { listAttempts } from '../../../../shared/api/routes.ts'
import { trusteeText } from '../../../../shared/api/trustees.ts'
import type { PlanView, SeatView } from '../../../../shared/api/views.ts'
import { adviceOnAbsence } from '../advice.ts'

const SECONDS = {
  /** It stored nothing and its port is closed: its process has ended, and it cannot come back. */
  gone: 3,
  /** It was lost in a run, or it stores nothing and is out of reach. */
  lost: 60,
  /** It stores nothing and has not been reached yet. */
  unmet: 120,
}

export class Patience {
  private readonly offlineSince = new Map<string, number>()
  private readonly met = new Set<string>()
  private readonly lostInRun = new Set<string>()
  private boardLostAt: number | undefined
  private trusteeLostAt: number | undefined
  private runsSeen: number | undefined

  /** `seconds` replaces every default. By default, one who quit before a run and can return is waited for. */
  constructor(
    private readonly seconds: number | undefined,
    private readonly home: string | undefined,
  ) {}

  /** Says who, once someone has been away for too long. */
  whyItIsOver(view: PlanView): string | undefined {
    const now = Date.now()
    return this.forBoard(view, now) ?? this.forTrustees(view, now) ?? this.forPeople(view, now)
  }

  private forPeople(view: PlanView, now: number): string | undefined {
    this.runsSeen ??= view.runs
    const inRun = view.phase === 'solving' || view.runs > this.runsSeen
    for (const { id, joined, needed, online } of view.seats) {
      // Without the board, nobody can tell who is online, unless it is the organiser who keeps it.
      const known = view.board.reached || (view.board.keeper === 'organiser' && id === view.organiser)
      if (online) this.met.add(id)
      if (online || !joined || !needed || !known) {
        this.offlineSince.delete(id)
        this.lostInRun.delete(id)
      } else if (!this.offlineSince.has(id)) {
        this.offlineSince.set(id, now)
        if (inRun) this.lostInRun.add(id)
      }
    }
    for (const [id, since] of this.offlineSince) {
      const seat = view.seats.find((each) => each.id === id)
      if (!seat || now - since < this.limit(seat) * 1000) continue
      const advice = adviceOnAbsence(view, seat, this.home)
      return `${this.explain(seat)}${advice ? ` ${advice}.` : ''}`
    }
    return undefined
  }

  /** A relay that is down is waited for, unless a limit was given. */
  private forBoard({ board, plan }: PlanView, now: number): string | undefined {
    this.boardLostAt =
      board.reached || (plan && board.keeper === 'organiser') ? undefined : (this.boardLostAt ?? now)
    if (now - (this.boardLostAt ?? now) < (this.seconds ?? Infinity) * 1000) return undefined
    const tried = listAttempts(board.attempts ?? [])
    return `The plan’s board cannot be reached.${tried && ` Tried ${tried}.`}`
  }

  /** So is a trustee. */
  private forTrustees({ waitsFor, holders }: PlanView, now: number): string | undefined {
    const away = waitsFor?.kind === 'trustees' ? holders.trustees?.find(({ online }) => !online) : undefined
    this.trusteeLostAt = away && (this.trusteeLostAt ?? now)
    if (!away || now - (this.trusteeLostAt ?? now) < (this.seconds ?? Infinity) * 1000) return undefined
    return `The plan waits for ${trusteeText(away)}, which is not online.`
  }

  private limit({ id, durable, attempts = [] }: SeatView): number {
    if (this.seconds !== undefined) return this.seconds
    if (durable) return this.lostInRun.has(id) ? SECONDS.lost : Infinity
    if (!this.met.has(id)) return SECONDS.unmet
    return attempts.length > 0 && attempts.every(({ outcome }) => outcome === 'refused')
      ? SECONDS.gone
      : SECONDS.lost
  }

  private explain({ id, name, attempts = [] }: SeatView): string {
    const tried = listAttempts(attempts)
    const what = this.met.has(id) ? 'left and has not come back' : 'cannot be reached; a relay may help'
    return `${name} (${id}) ${what}.${tried && ` Tried ${tried}.`}`
  }
}
