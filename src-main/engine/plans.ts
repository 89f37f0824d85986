/** The plans of one home: opening, storing and deleting them. */
import { InputError } from '../../shared/errors.ts'
import { listed } from '../../shared/words/text.ts'
import type { BoardRecord } from '../board/record.ts'
import { Replica } from '../board/replica.ts'
import { signerOfIdentity } from '../board/signing.ts'
import { readState } from '../migrations/state.ts'
import type { Discovery } from '../network/network.ts'
import type { SessionState } from '../session/model/state.ts'
import { leave } from '../session/rules/guest.ts'
import { agreementsOf, isAgreed } from '../session/rules/outcomes.ts'
import { isInformed } from '../session/rules/seat-states.ts'
import { routeIncoming } from '../session/shell/incoming.ts'
import { Session, type Environment } from '../session/shell/session.ts'
import { idsIn, type Store } from '../store/store.ts'
import { isIdle, pastFrom, readFinished, storeFinished, type FinishedPlan, type Summary } from './finished.ts'
import { Wiring } from './wiring.ts'

export interface PlansSetup extends Omit<Environment, 'signer' | 'durable' | 'reach' | 'save'> {
  store: Store
  identity: Uint8Array
  discovery?: Discovery
  summarise(session: Session): Summary
  /** Once for all the plans that one event has changed. */
  anyChanged(): void
  deleted(id: string): void
  /** A plan's agreed times have come, gone or moved. */
  booked(state: SessionState): void
}

export type HomePlan = Session | FinishedPlan

/** How long a plan that is being deleted has to say so. */
const LEAVE_NOTICE_MS = 3_000

/** The organiser's app may be the only one from which a guest can get the result. */
function checkDelivered(session: Session): void {
  const { state } = session
  const { overview } = session.look()
  if (state.role !== 'organiser' || state.terms.keeper || !overview) return
  const waiting = overview.seats.filter(
    (seat) =>
      seat.peer &&
      !seat.skipped &&
      seat.status?.durable !== false &&
      !isInformed(state, overview.current, seat),
  )
  if (waiting.length > 0)
    throw new InputError(
      `${listed(waiting.map(({ peer = '' }) => session.nameOf(peer)))} may not have the result yet. Keep the plan until they have been online, or cancel it first.`,
    )
}

export class Plans {
  readonly wiring: Wiring
  /** By id. Until `start` has read it, only a plan's id is known. */
  private readonly plans = new Map<string, HomePlan | undefined>()
  private hasNews = false
  private readonly environment: Environment

  constructor(private readonly setup: PlansSetup) {
    const { store, identity } = setup
    this.wiring = new Wiring({ ...setup, sessions: () => this.sessions() })
    this.environment = {
      ...setup,
      signer: signerOfIdentity(identity),
      durable: store.durable,
      reach: (state) => this.wiring.reach(state),
      save: (state) => this.save(state),
      changed: (id) => {
        this.anyChanged()
        setup.changed(id)
      },
    }
    for (const id of idsIn(store, 'plan')) this.plans.set(id, undefined)
  }

  /** Reads the stored plans. From here on, the setup's callbacks are called. */
  start(): void {
    const { network, timing, now } = this.setup
    for (const id of this.plans.keys()) {
      const plan = readFinished(id, this.setup) ?? this.load(id)
      if (plan) this.plans.set(id, plan)
      if (plan instanceof Session && now() >= pastFrom(plan.state)) this.finish(plan)
    }
    network.onStream((stream) => routeIncoming(stream, timing, (test) => this.running(test)))
    void this.wiring.update()
  }

  /** Newest first. */
  all(): HomePlan[] {
    return [...this.plans.values()]
      .filter((plan) => plan !== undefined)
      .sort((a, b) => b.state.createdAt - a.state.createdAt)
  }

  sessions(): Session[] {
    return this.all().filter((plan) => plan instanceof Session)
  }

  besides(id: string): SessionState[] {
    return this.all().flatMap(({ state }) => (state.id === id ? [] : [state]))
  }

  has(id: string): boolean {
    return this.plans.has(id)
  }

  /** For showing a plan. One that is finished stays so. */
  peek(id: string): HomePlan | undefined {
    return this.plans.get(id)
  }

  /** For acting on a plan. One that is finished gets a session again, until the next start. */
  find(id: string): Session | undefined {
    const plan = this.peek(id)
    return plan === undefined || plan instanceof Session ? plan : this.load(id)
  }

  get(id: string): Session {
    const session = this.find(id)
    if (!session) throw new InputError('There is no such plan here.')
    return session
  }

  /** `records` are those of its board that are already at hand, in the board's order. */
  add(state: SessionState, records: BoardRecord[] = []): Session {
    this.save(state)
    const earlier = this.find(state.id)
    earlier?.abandon()
    earlier?.replica.erase()
    const replica = this.replicaOf(state)
    for (const each of records) if (replica.add(each)) replica.acknowledge(each.id)
    const session = this.open(state, replica)
    session.settle()
    return session
  }

  /** A session that only reads a board, and of which nothing is stored. Its caller abandons it. */
  visit(state: SessionState): Session {
    return new Session(state, new Replica(), {
      ...this.environment,
      save: () => {},
      changed: () => {},
      review: () => {},
      checkTrustee: undefined,
    })
  }

  /** Tidying away agreed times does not call them off for the others. Any other plan is left first. */
  async delete(id: string): Promise<void> {
    const session = this.get(id)
    const open = !session.ended && !session.state.closed
    if (open && isAgreed(session.state)) checkDelivered(session)
    else if (open) session.update(leave(session.state, false))
    await session.quiet(LEAVE_NOTICE_MS)
    if (this.find(id) !== session) return
    session.close()
    this.plans.delete(id)
    // The board's copy goes first: without the plan's own file, nothing would ever remove it.
    session.replica.erase()
    this.setup.store.remove(`plan-${id}`)
    this.anyChanged()
    this.setup.deleted(id)
  }

  close(): void {
    for (const session of this.sessions()) session.close()
    this.plans.clear()
    this.hasNews = false
    this.wiring.close()
  }

  /** A guest may still come for the board of a finished plan, and would take a refusal for its deletion. */
  private running(test: (state: SessionState) => boolean): Session | undefined {
    const plan = this.all().find(({ state }) => test(state))
    const session = plan && this.find(plan.state.id)
    return session?.ended ? undefined : session
  }

  /** Both of these go through every plan, and one event can change them all. */
  private anyChanged(): void {
    this.hasNews = true
    queueMicrotask(() => {
      if (!this.hasNews) return
      this.hasNews = false
      void this.wiring.update()
      this.setup.anyChanged()
    })
  }

  private load(id: string): Session | undefined {
    const { store } = this.setup
    store.remove(`summary-${id}`)
    const state = readState(store, id)
    if (!state) this.plans.delete(id)
    return state && this.open(state, this.replicaOf(state))
  }

  /** Puts a summary in the stead of a session whose plan is past, unless that has something left to do. */
  private finish(session: Session): void {
    session.settle()
    if (!isIdle(session)) return
    const finished = { state: session.state, ...this.setup.summarise(session) }
    try {
      storeFinished(finished, this.setup)
    } catch {
      // As on a full disk. The session serves as well, and the next start tries again.
      return
    }
    session.abandon()
    this.plans.set(session.state.id, finished)
  }

  /** With no home, a store would only hold the board in memory a second time. */
  private replicaOf({ id }: SessionState): Replica {
    const { store } = this.setup
    return new Replica(store.durable ? store : undefined, `board-${id}`)
  }

  private open(state: SessionState, replica: Replica): Session {
    const session = new Session(state, replica, this.environment)
    this.plans.set(state.id, session)
    if (state.self !== this.setup.network.id) this.shelve(session)
    return session
  }

  /** The identity that joined this plan is gone. The plan can still be read, but it cannot go on. */
  private shelve(session: Session): void {
    session.abandon()
    if (session.state.closed || session.look().overview?.current) return
    const title = session.state.terms?.plan.title ?? 'A plan'
    this.setup.store.notices.push(
      `“${title}” belongs to an identity that this home no longer has, and cannot go on.`,
    )
  }

  private save(state: SessionState): void {
    const agreed = (each?: SessionState): number | undefined => each && agreementsOf(each).at(-1)?.number
    const before = agreed(this.find(state.id)?.state)
    this.setup.store.write(`plan-${state.id}`, state)
    if (agreed(state) !== before) queueMicrotask(() => this.setup.booked(state))
  }
}
