/**
 * One plan at a trustee. Nearly always it is closed, and only its summary is in memory. It is opened, as the same
 * session that an app has, when its board changes, when a runner calls, or when its time comes.
 */
import type { RelayAccess } from '../../../shared/api/routes.ts'
import { messageOf } from '../../../shared/errors.ts'
import { MINUTE } from '../../../shared/time/time.ts'
import { Replica } from '../../board/replica.ts'
import { CIRCUIT } from '../../network/address.ts'
import { same } from '../../session/records/digest.ts'
import { endOf } from '../../session/rules/outcomes.ts'
import { Session, type Environment } from '../../session/shell/session.ts'
import { fileOf, fileSchema, stateIn } from '../../migrations/state.ts'
import type { SessionState } from '../../session/model/state.ts'
import type { Store } from '../../store/store.ts'
import { isAboutToRun, isLarge, summaryOf, type Summary } from './summary.ts'
import type { Turns } from './turns.ts'
import type { Watcher } from './watcher.ts'

export const LIMITS = {
  /** The longest that a run may take. */
  runMs: { small: 5 * MINUTE, large: 15 * MINUTE },
  /** A plan with nothing to do stays open this long, unless another is waiting. */
  lingerMs: 5_000,
  /** The longest that a plan stays open with no run. */
  turnMs: 30_000,
}

const TICK_MS = 1_000
const MAX_TIMER_MS = 2 ** 31 - 1

/** What a plan needs of its trustee. */
export interface PlanSetup extends Pick<Environment, 'network' | 'signer' | 'timing' | 'now'> {
  storeOf(id: string): Store
  turnsFor(summary: Summary): Turns<HeldPlan>
  watcherFor(summary: Summary): Watcher
  /** Its runners may have changed. */
  changed(): void
  /** It is over, or cannot be read. */
  ended(plan: HeldPlan): void
  /** Whether it could be stored when it was last open, and if not, why. */
  stored(failure: string | undefined): void
}

interface Turn {
  session: Session
  turns: Turns<HeldPlan>
  /** When it was opened or its last run ended, when it last changed, and when its present run began. */
  since: number
  changedAt: number
  runningSince?: number
  /** The relay has reported a change, which may still be on its way. */
  wasReported: boolean
}

export class HeldPlan {
  private turn: Turn | undefined
  private timer: NodeJS.Timeout | undefined
  private waiters: ((session: Session | undefined) => void)[] = []
  private isOver = false
  /** It could not be stored, so it is not watched, and its people see the trustee as away. */
  isFailing = false

  constructor(
    public summary: Summary,
    private readonly trustee: PlanSetup,
  ) {
    this.setTimer()
  }

  get session(): Session | undefined {
    return this.turn?.session
  }

  get isRunning(): boolean {
    return this.session?.runs.handshake.run !== undefined
  }

  /** The relay has reported a change, or the plan's time has come. */
  wake(): void {
    if (this.turn) this.turn.wasReported = true
    else if (!this.isOver) this.trustee.turnsFor(this.summary).ask(this, false)
  }

  /** Resolves to the session once it has the board as it is now, or has tried in vain. Nothing if the plan is over. */
  async call(): Promise<Session | undefined> {
    if (this.isOver) return undefined
    const opened = this.session ?? new Promise<Session | undefined>((resolve) => this.waiters.push(resolve))
    if (!this.turn) this.trustee.turnsFor(this.summary).ask(this, true)
    const session = await opened
    if (this.turn) this.turn.changedAt = this.trustee.now()
    await session?.quiet(LIMITS.turnMs)
    return session
  }

  /** The organiser has taken the plan to another relay, or has a new ticket for it. */
  moveTo(relay: RelayAccess): void {
    this.summary = { ...this.summary, relay }
    this.trustee.storeOf(this.summary.id).write(`watch-${this.summary.id}`, this.summary)
    this.session?.update({ ...this.session.state, relays: [relay] })
  }

  /** Its turn has come. */
  open(): void {
    const { network, signer, timing, now, storeOf, turnsFor, changed, ended } = this.trustee
    const { id, relay } = this.summary
    const turns = turnsFor(this.summary)
    try {
      const store = storeOf(id)
      const stored = store.read(`plan-${id}`, fileSchema)
      // The key and the counts are one file, so they are lost together.
      if (!stored) return ended(this)
      const save = (state: SessionState): void => store.write(`plan-${id}`, fileOf(state))
      const session = new Session(
        { ...stateIn(stored), relays: [relay] },
        new Replica(store, `board-${id}`),
        {
          network,
          signer,
          timing,
          now,
          durable: true,
          ownRelays: () => [],
          reach: ({ relays }) => ({ relays, addresses: relays.map(({ address }) => address + CIRCUIT) }),
          save,
          review: () => undefined,
          changed: () => {
            if (this.turn) this.turn.changedAt = now()
            changed()
            // Later, so that those who wait for the session to be quiet have it first.
            if (turns.isPressed) this.setTimer(0)
          },
        },
      )
      this.turn = { session, turns, since: now(), changedAt: now(), wasReported: false }
    } catch (error) {
      this.trustee.stored(messageOf(error))
      this.summary = { ...this.summary, opensAt: now() + MINUTE }
      turns.end(this)
    }
    for (const resolve of this.waiters.splice(0)) resolve(this.session)
    this.setTimer()
  }

  /** Ends its run, and tells the others why. */
  endRun(reason: string): void {
    this.session?.halt('fault', () => reason)
  }

  /** For good: the plan is erased, or the trustee stops. */
  stop(): void {
    this.isOver = true
    clearTimeout(this.timer)
    this.session?.abandon()
    const turns = this.turn?.turns ?? this.trustee.turnsFor(this.summary)
    this.turn = undefined
    turns.end(this)
    for (const resolve of this.waiters.splice(0)) resolve(undefined)
  }

  private setTimer(ms?: number): void {
    clearTimeout(this.timer)
    if (this.isOver) return
    const { opensAt = Infinity, endsAt } = this.summary
    const wait = ms ?? (this.turn ? TICK_MS : Math.min(opensAt, endsAt) - this.trustee.now())
    this.timer = setTimeout(() => this.onTimer(), Math.max(0, Math.min(MAX_TIMER_MS, wait)))
  }

  private onTimer(): void {
    const now = this.trustee.now()
    if (this.turn) this.review(this.turn, now)
    else if (now >= this.summary.endsAt) return this.trustee.ended(this)
    else if (now >= (this.summary.opensAt ?? Infinity)) return this.wake()
    this.setTimer()
  }

  private review(turn: Turn, now: number): void {
    const { session, turns } = turn
    const { state } = session
    if (state.closed || now >= endOf(state)) return this.trustee.ended(this)
    if (this.isRunning) {
      turn.since = now
      turn.runningSince ??= now
      const limitMs = LIMITS.runMs[state.terms && isLarge(state.terms.plan) ? 'large' : 'small']
      if (now - turn.runningSince > limitMs)
        this.endRun(`It took longer than the ${limitMs / MINUTE} minutes that a trustee allows.`)
      return
    }
    turn.runningSince = undefined
    const isIdle = session.isQuiet && !isAboutToRun(session)
    const mayGo = isIdle && (turns.isPressed || now - turn.changedAt >= LIMITS.lingerMs)
    if (mayGo || session.failure !== undefined || now - turn.since >= LIMITS.turnMs) this.close(turn)
  }

  private close({ session, turns, wasReported }: Turn): void {
    const { storeOf, watcherFor, stored, changed } = this.trustee
    const before = this.summary
    const wasFailing = this.isFailing
    let { failure } = session
    this.summary = summaryOf(session, before)
    this.turn = undefined
    session.abandon()
    try {
      if (!same(before, this.summary)) storeOf(before.id).write(`watch-${before.id}`, this.summary)
    } catch (error) {
      failure ??= messageOf(error)
    }
    this.isFailing = failure !== undefined
    stored(failure)
    // A relay that will never have this very mark must not open the plan again and again.
    const isNews = wasReported || wasFailing || this.summary.mark !== before.mark
    if (this.isFailing) watcherFor(before).unwatch(before.board)
    else if (isNews) watcherFor(before).watch({ board: before.board, mark: this.summary.mark })
    turns.end(this)
    changed()
  }
}
