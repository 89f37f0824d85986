/**
 * One plan at a trustee. Nearly always it is closed, and only its summary is in memory. It is opened, as the same
 * session that an app has, when its board changes, when a runner calls, or when its time comes.
 */
import type { RelayAccess } from '../../../shared/api/routes.ts'
import { messageOf } from '../../../shared/errors.ts'
import { MINUTE } from '../../../shared/time/time.ts'
import { Replica } from '../../board/replica.ts'
import { readState } from '../../migrations/state.ts'
import { CIRCUIT } from '../../network/address.ts'
import type { SessionState } from '../../session/model/state.ts'
import { endOf } from '../../session/rules/ending.ts'
import { Session, type Environment } from '../../session/shell/session.ts'
import type { ServerClock } from '../clock.ts'
import { PROBE_MS } from '../write-probe.ts'
import type { TrusteeDisk } from './disk.ts'
import { isAboutToRun, isDue, isLarge, summaryOf, type Summary } from './summary.ts'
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
/** A closed plan has a timer only for what comes before the trustee's next sweep, so a clock that is put right is noticed. */
export const SWEEP_MS = 60 * MINUTE

/** What a plan needs of its trustee. */
export interface PlanSetup extends Pick<Environment, 'network' | 'signer' | 'timing'> {
  disk: TrusteeDisk
  clock: ServerClock
  turnsFor(summary: Summary): Turns<HeldPlan>
  watcherFor(summary: Summary): Watcher
  /** Its runners may have changed. */
  changed(): void
  /** It is over, or cannot be read. */
  ended(plan: HeldPlan): void
  /** It could not be stored. */
  failed(why: string): void
}

interface Turn {
  session: Session
  turns: Turns<HeldPlan>
  /** When it was opened or its last run ended, when it last changed, and when its present run began. */
  since: number
  changedAt: number
  runningSince?: number
  /** The relay must be told the board's mark afterwards: it has reported a change, or does not watch the board. */
  owesMark: boolean
}

export class HeldPlan {
  private turn: Turn | undefined
  private timer: NodeJS.Timeout | undefined
  private waiters: ((session: Session | undefined) => void)[] = []
  private isStopped = false
  /** It could not be stored, so it is not watched, and its people see the trustee as away until the next try. */
  isFailing = false

  constructor(
    public summary: Summary,
    private readonly trustee: PlanSetup,
  ) {}

  get session(): Session | undefined {
    return this.turn?.session
  }

  get isRunning(): boolean {
    return this.session?.runs.handshake.run !== undefined
  }

  /** The relay has reported a change, or the plan's time has come. */
  wake(): void {
    if (this.turn) this.turn.owesMark = true
    else if (!this.isStopped) this.trustee.turnsFor(this.summary).ask(this, false)
  }

  /** Resolves to the session once it has the board as it is now, or has tried in vain. Nothing if the plan is over. */
  async call(): Promise<Session | undefined> {
    if (this.isStopped) return undefined
    const opened = this.session ?? new Promise<Session | undefined>((resolve) => this.waiters.push(resolve))
    if (!this.turn) this.trustee.turnsFor(this.summary).ask(this, true)
    const session = await opened
    if (this.turn) this.turn.changedAt = this.trustee.clock.now()
    await session?.quiet(LIMITS.turnMs)
    return session
  }

  /** The organiser has taken the plan to another relay, or has a new ticket for it. */
  moveTo(relay: RelayAccess): void {
    this.summary = { ...this.summary, relay }
    this.trustee.disk.storeOf(this.summary.id).write(`watch-${this.summary.id}`, this.summary)
    this.session?.update({ ...this.session.state, relays: [relay] })
  }

  /** Its turn has come. */
  open(): void {
    const { clock, turnsFor, ended } = this.trustee
    const turns = turnsFor(this.summary)
    try {
      const session = this.newSession(turns)
      // The key and the counts are one file, so they are lost together.
      if (!session) return ended(this)
      this.turn = { session, turns, since: clock.now(), changedAt: clock.now(), owesMark: this.isFailing }
      this.isFailing = false
    } catch (error) {
      this.fail(messageOf(error))
      turns.end(this)
    }
    for (const resolve of this.waiters.splice(0)) resolve(this.session)
    this.setTimer()
  }

  /** Does what the time calls for. */
  checkTime(): void {
    const { clock, disk, ended } = this.trustee
    const { endsAt } = this.summary
    const now = clock.now()
    if (this.turn) this.review(this.turn, now)
    else if (now >= endsAt && clock.read().earliest >= endsAt) return ended(this)
    else if (this.isFailing ? disk.canWrite() : now < endsAt && isDue(this.summary, now)) return this.wake()
    this.setTimer()
  }

  /** Ends its run, and tells the others why. */
  endRun(reason: string): void {
    this.session?.halt('fault', () => reason)
  }

  /** For good: the plan is erased, or the trustee stops. */
  stop(): void {
    this.isStopped = true
    clearTimeout(this.timer)
    this.session?.abandon()
    const turns = this.turn?.turns ?? this.trustee.turnsFor(this.summary)
    this.turn = undefined
    turns.end(this)
    for (const resolve of this.waiters.splice(0)) resolve(undefined)
  }

  private newSession(turns: Turns<HeldPlan>): Session | undefined {
    const { network, signer, timing, disk, clock, changed } = this.trustee
    const { id, relay } = this.summary
    const store = disk.storeOf(id)
    const stored = readState(store, id)
    if (!stored) return undefined
    let state: SessionState = { ...stored, relays: [relay] }
    return new Session(state, new Replica(store, `board-${id}`), {
      network,
      signer,
      timing,
      // A session that is over reads no board. Until the trustee has erased the plan, new dates must still reach it.
      now: () => (clock.now() < endOf(state) ? clock.now() : endOf(state) - MINUTE),
      durable: true,
      ownRelays: () => [],
      reach: ({ relays }) => ({ relays, addresses: relays.map(({ address }) => address + CIRCUIT) }),
      save: (latest) => {
        store.write(`plan-${id}`, latest)
        state = latest
      },
      review: () => undefined,
      changed: () => {
        if (this.turn) this.turn.changedAt = clock.now()
        changed()
        // Later, so that those who wait for the session to be quiet have it first.
        if (turns.isPressed) this.setTimer(0)
      },
    })
  }

  private setTimer(ms = this.msToWait()): void {
    clearTimeout(this.timer)
    if (!this.isStopped && ms < SWEEP_MS) this.timer = setTimeout(() => this.checkTime(), Math.max(0, ms))
  }

  private msToWait(): number {
    const { clock, disk } = this.trustee
    const { opensAt = Infinity, endsAt } = this.summary
    if (this.turn) return TICK_MS
    // On a disk that takes writes the cause is the plan's own, such as its size.
    if (this.isFailing) return disk.canWrite() ? MINUTE : PROBE_MS
    return clock.now() < endsAt ? opensAt - clock.now() : Infinity
  }

  private review(turn: Turn, now: number): void {
    const { session, turns } = turn
    const { state } = session
    if (state.closed) return this.trustee.ended(this)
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
    const hasHadItsTurn = now - turn.since >= LIMITS.turnMs || now < turn.since
    if (mayGo || hasHadItsTurn || session.failure !== undefined) this.close(turn)
  }

  private close({ session, turns, owesMark }: Turn): void {
    const { disk, watcherFor, changed } = this.trustee
    const before = this.summary
    let { failure } = session
    this.summary = summaryOf(session, before)
    this.turn = undefined
    session.abandon()
    try {
      disk.storeOf(before.id).write(`watch-${before.id}`, this.summary)
    } catch (error) {
      failure ??= messageOf(error)
    }
    if (failure !== undefined) this.fail(failure)
    // A relay that will never have this very mark must not open the plan again and again.
    else if (owesMark || this.summary.mark !== before.mark) watcherFor(before).watch(this.summary)
    turns.end(this)
    changed()
  }

  private fail(why: string): void {
    this.isFailing = true
    this.trustee.watcherFor(this.summary).unwatch(this.summary.board)
    this.trustee.failed(why)
  }
}
