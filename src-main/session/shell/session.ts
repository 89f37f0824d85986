/** One plan's shell. It gathers the situation, asks `next` what to do, and does the disk and network work for it. */
import type { RelayAccess } from '../../../shared/api/routes.ts'
import { InputError, messageOf } from '../../../shared/errors.ts'
import { LIMITS } from '../../../shared/limits.ts'
import type { Replica } from '../../board/replica.ts'
import type { Signer } from '../../board/signing.ts'
import type { Network } from '../../network/network.ts'
import type { Contents, Post, SetAside } from '../model/contents.ts'
import { entrySchema } from '../model/entries.ts'
import type { Overview } from '../model/overview.ts'
import type { Places } from '../model/send.ts'
import type { Situation } from '../model/situation.ts'
import type { SessionState } from '../model/state.ts'
import { trusteeLabel } from '../model/terms.ts'
import { Reader, recordOf } from '../records/contents.ts'
import { same } from '../records/digest.ts'
import { boardOf } from '../records/keys.ts'
import { boardLocationOf, readinessOf } from '../rules/contacts.ts'
import { isAtRest } from '../rules/ending.ts'
import { next, type Step, type Task } from '../rules/next.ts'
import { nextVersion } from '../rules/other-copy.ts'
import { overviewOf } from '../rules/overview.ts'
import { isStillGood } from '../rules/send/consent.ts'
import { OWN_FAILURE, takenBack } from '../rules/send/making.ts'
import type { Timing } from '../rules/timing.ts'
import { contactsDue } from '../rules/trustees.ts'
import { nameOf, type Snapshot } from '../view/snapshot.ts'
import { Access } from './access.ts'
import { Runs, type RunsSetup } from './runs.ts'
import { perform } from './tasks.ts'
import { TrusteeContacts, type TrusteeContactsSetup } from './trustee-contacts.ts'
import { workOn } from './work.ts'

export interface Reach {
  addresses: string[]
  relays: RelayAccess[]
}

export interface Environment {
  network: Network
  signer: Signer
  timing: Timing
  durable: boolean
  neverHolds?: Situation['own']['neverHolds']
  now(): number
  /** The relays that the user has set. */
  ownRelays(): RelayAccess[]
  /** How this plan's peers may reach this one. Other plans' relays are none of their business. */
  reach(state: SessionState): Reach
  /** Returns once the state is on disk, or throws. */
  save(state: SessionState): void
  changed(id: string): void
  checkTrustee?: TrusteeContactsSetup['check']
  /** Called before each step. It may start to check one's answers against the calendars, through `checkCalendars`. */
  review(session: Session): void
}

const MAX_SET_ASIDE = 16
/** Far more than any event takes. Past it, two steps are undoing each other. */
const MAX_STEPS = 500
const MAX_TIMER_MS = 2 ** 31 - 1
const QUIET_MS = 90_000
const AFTER_FAILURE_MS = 5_000

export class Session {
  readonly board: string
  readonly access: Access
  readonly runs: Runs
  readonly trustees: TrusteeContacts
  /** What the last steps ended in: until when the session has nothing to do, and any run that it is ready for. */
  waiting: Omit<Extract<Step, { type: 'wait' }>, 'type'> = {}
  /** Records that never reached the replica. */
  private readonly setAside: SetAside[] = []
  /** Why this app cannot go on for now, as when its disk is full. */
  failure: string | undefined
  /** Closed for good: it stores and says nothing more. */
  ended = false
  private calendarChecks = 0
  private readonly reader: Reader
  private readonly opened: Situation['opened'] = new Map()
  private read: { key: string; contents: Contents } | undefined
  private looked: { situation: Situation; overview: Overview | undefined } | undefined
  /** The holders as they have lately been, the present ones last. */
  private places: Places[] = []
  private task: Task | undefined
  private stopAsked: string | undefined
  private timer: NodeJS.Timeout | undefined
  private unsettled = false
  private waiters: (() => void)[] = []

  constructor(
    public state: SessionState,
    readonly replica: Replica,
    private readonly environment: Environment,
  ) {
    const { network, timing, now } = environment
    const { id: plan, organiserPeer } = state
    const changed = (): void => this.touch()
    this.board = boardOf(state)
    this.reader = new Reader(this.board, organiserPeer)
    const setAside = (writer: string, why: string): void => {
      const known = this.setAside.some((each) => each.writer === writer && each.why === why)
      if (!known && this.setAside.length < MAX_SET_ASIDE) this.setAside.push({ writer, why })
    }
    this.access = new Access({
      plan,
      board: this.board,
      organiserPeer,
      network,
      timing,
      replica,
      setAside,
      changed,
    })
    this.runs = new Runs({
      plan,
      network,
      timing,
      now,
      work: (call) => {
        const { situation, overview } = this.look()
        return workOn(call, situation, overview as Overview, (change) => this.update(change(this.state)))
      },
      halt: (kind, words) => this.halt(kind, words),
      changed,
      progressed: () => environment.changed(plan),
    })
    this.trustees = new TrusteeContacts({
      network,
      timing,
      check: environment.checkTrustee,
      update: (change) => this.update(change(this.state)),
      changed,
    })
    this.touch()
  }

  /** The situation now, and what follows from it. */
  look(): { situation: Situation; overview: Overview | undefined } {
    if (this.looked) return this.looked
    const { state, replica, access, environment, opened } = this
    const secrets = state.links.map(({ secret }) => secret)
    const key = [replica.revision, state.key, ...secrets].join()
    if (this.read?.key !== key)
      this.read = { key, contents: this.reader.contents(replica.records(), secrets, state.key) }
    const keeps = state.role === 'organiser' && !state.terms.keeper
    const now = environment.now()
    const delivered =
      keeps || replica.records().every((each) => each.writer !== state.self || replica.isAcknowledged(each))
    const reached = keeps || access.reached
    const situation: Situation = {
      state,
      contents: this.read.contents,
      now,
      present: access.present,
      opened,
      delivered,
      keeper: {
        reached,
        tried: reached || access.hasTried || isAtRest({ state, now, delivered }),
        relay: access.relayReached,
        deniedBy: access.deniedBy,
      },
      own: {
        addresses: environment.reach(state).addresses,
        durable: environment.durable,
        neverHolds: environment.neverHolds,
        running: this.runs.handshake.run?.call.run,
        stop: this.stopAsked,
        checkingCalendars: this.calendarChecks > 0,
      },
    }
    const overview = overviewOf(situation)
    if (overview && !same(this.places.at(-1), overview.places))
      this.places = [...this.places.slice(-LIMITS.participants), overview.places]
    return (this.looked = { situation, overview })
  }

  /** Whether a Send for the consent token of an earlier look would be good now. */
  covers(token: string): boolean {
    const { overview } = this.look()
    return this.places.some((then) => overview && isStillGood(token, then, overview, this.state.me))
  }

  /** All that a view is made from. */
  snapshot(): Snapshot {
    const { access, runs, failure, setAside } = this
    return {
      ...this.look(),
      atRest: this.atRest,
      sealing: this.task?.type === 'seal' || this.task?.type === 'note',
      failure,
      setAside,
      refusal: access.refusal,
      attempts: access.attempts,
      trusteeStates: this.trustees.states,
      run: runs.handshake.run && { stopping: runs.handshake.run.stopping, progress: runs.solver?.progress },
      obstacle: runs.obstacle,
      disagreeing: runs.disagreeing,
      contactWith: (peer) => ({
        route: (runs.streams.to(peer) ?? access.streamTo(peer))?.route,
        asRunner: runs.streams.attempts(peer),
        forBoard: access.attemptsAt(peer),
      }),
    }
  }

  /** No run uses one's answers until `check` has ended. */
  async checkCalendars(check: () => Promise<void>): Promise<void> {
    this.calendarChecks++
    this.touch()
    try {
      await check()
    } finally {
      this.calendarChecks--
      this.touch()
    }
  }

  get atRest(): boolean {
    return this.ended || isAtRest(this.look().situation)
  }

  /** Whether this app has done all that it can without anyone else: the board has it all, or cannot be reached. */
  get isQuiet(): boolean {
    const isWorking = this.unsettled || this.task !== undefined || this.calendarChecks > 0
    return !isWorking && this.access.quiet && this.trustees.quiet
  }

  nameOf(peer: string): string {
    return nameOf(this.look(), peer)
  }

  /** Stores first. If that fails, nothing has changed and nobody is told otherwise. */
  update(state: SessionState): void {
    if (this.ended) throw new InputError('This plan is no longer open here.')
    if (state === this.state) return
    this.environment.save(state)
    this.state = state
    this.touch()
  }

  /** Asks the runners for the best schedule so far. */
  stop(): void {
    this.stopAsked = this.look().overview?.running
    this.touch()
  }

  /** Settles once the present event is handled. */
  touch(): void {
    this.looked = undefined
    if (this.unsettled) return
    this.unsettled = true
    queueMicrotask(() => this.unsettled && this.settle())
  }

  async quiet(limitMs = QUIET_MS): Promise<void> {
    if (this.ended) return
    this.touch()
    let limit: NodeJS.Timeout | undefined
    await new Promise<void>((resolve) => {
      this.waiters.push(resolve)
      limit = setTimeout(resolve, limitMs)
    })
    clearTimeout(limit)
  }

  /** Says what is still unsaid, and goes silent. */
  close(): void {
    this.settle()
    this.abandon()
  }

  /** Goes silent at once. */
  abandon(): void {
    this.ended = true
    clearTimeout(this.timer)
    this.runs.close()
    this.access.close()
    this.trustees.follow([])
    for (const resolve of this.waiters.splice(0)) resolve()
  }

  /** Takes every step that is due. */
  settle(): void {
    if (this.ended) return
    this.unsettled = true
    let step: Step = { type: 'wait' }
    try {
      step = this.advance()
      if (step.type === 'wait') this.failure = undefined
      else if (!this.task && step.type !== 'store' && step.type !== 'post') void this.work(step)
    } catch (error) {
      this.failure = messageOf(error)
    }
    this.unsettled = false
    const { situation, overview } = this.look()
    clearTimeout(this.timer)
    this.waiting = step.type === 'wait' ? step : {}
    const { until = Infinity, run } = this.waiting
    const ms = this.failure ? AFTER_FAILURE_MS : until - situation.now
    if (ms < Infinity) this.timer = setTimeout(() => this.touch(), Math.min(MAX_TIMER_MS, ms))

    this.access.follow(
      isAtRest(situation) ? undefined : boardLocationOf(situation, overview, this.environment.ownRelays()),
    )
    this.trustees.follow(overview ? contactsDue(situation, overview) : [])
    this.runs.refresh(overview && readinessOf(situation, overview, run))
    for (const { status } of overview?.seats ?? []) if (status?.stop) this.runs.stop(status.stop)
    if (this.isQuiet) for (const resolve of this.waiters.splice(0)) resolve()
    this.environment.changed(this.state.id)
  }

  private advance(): Step {
    for (let steps = 0; steps < MAX_STEPS; steps++) {
      this.looked = undefined
      this.replica.save()
      this.environment.review(this)
      const { situation, overview } = this.look()
      const step = next(situation, overview)
      if (step.type === 'store') this.update(step.state)
      else if (step.type === 'post') this.post(step.posts)
      else return step
    }
    throw new Error('The plan does not settle.')
  }

  /** One version for all, above any that this identity is known to have used. */
  private post(posts: Post[]): void {
    const { replica, environment, board } = this
    const own = replica.records().filter(({ writer }) => writer === this.state.self)
    const version = nextVersion(this.look().situation, Math.max(0, ...own.map((each) => each.version)))
    // What could not be read back would be written again without end.
    for (const post of posts) if ('entry' in post) entrySchema.parse(post.entry)
    const records = posts.map((post) => recordOf(board, environment.signer, version, post))
    replica.commit(records)
    this.access.publish(records)
  }

  private async work(task: Task): Promise<void> {
    this.task = task
    try {
      const { situation, overview } = this.look()
      const done = await perform(task, situation, overview as Overview, this.runs.lastSigned)
      if (this.ended) return
      for (const id of this.opened.keys()) if (!this.replica.read({ id })) this.opened.delete(id)
      for (const [id, text] of done.opened ?? []) this.opened.set(id, text)
      if (done.change) this.update(done.change(this.state))
      // The Send that was sealed may have been taken back or outdated meanwhile.
      const isOutdated = task.type === 'seal' && this.look().overview?.send !== overview?.send
      if (done.posts && !isOutdated) this.post(done.posts)
      this.failure = undefined
      this.touch()
    } catch (error) {
      this.failure = messageOf(error)
      this.looked = undefined
      clearTimeout(this.timer)
      if (!this.ended) this.timer = setTimeout(() => this.touch(), AFTER_FAILURE_MS)
      for (const resolve of this.waiters.splice(0)) resolve()
      this.environment.changed(this.state.id)
    } finally {
      this.task = undefined
    }
  }

  /** A run that ends badly takes back one's Send, so that the user reads why before anything is sent again. */
  halt(...[kind, words]: Parameters<RunsSetup['halt']>): void {
    const { seats = [], roster, terms } = this.look().overview ?? {}
    const onBoard = (peer: string): string =>
      roster?.plan.participants[seats.findIndex((each) => each.peer === peer)]?.name ??
      (terms && trusteeLabel(terms, peer)) ??
      'Someone'
    const message = words((peer) => this.nameOf(peer))
    // A local failure's own words could hold a path or a secret, so they stay here. So do hidden guests' names.
    const fault = kind === 'fault' ? words(onBoard) : OWN_FAILURE
    try {
      this.update({ ...takenBack(this.state, message), fault })
    } catch (error) {
      this.failure = messageOf(error)
    }
  }
}
