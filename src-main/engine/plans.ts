/** The sessions of one home: opening, storing and deleting them. */
import { InputError } from '../../shared/errors.ts'
import { listed } from '../../shared/text.ts'
import type { BoardRecord } from '../board/record.ts'
import { Replica } from '../board/replica.ts'
import { signerOfIdentity } from '../board/signing.ts'
import type { Discovery } from '../network/network.ts'
import { agreementsOf, isAgreed } from '../session/outcomes.ts'
import { leaving } from '../session/seating.ts'
import { answerDoor } from '../session/shell/door.ts'
import { Session, type Surroundings } from '../session/shell/session.ts'
import { format1Schema } from '../session/stored/format-1.ts'
import { migrated } from '../session/stored/migration.ts'
import { recordSchema, type SessionRecord } from '../session/stored/record.ts'
import { isInformed } from '../session/waiting.ts'
import type { Store } from '../store/store.ts'
import { Wiring } from './wiring.ts'
import { reopenedAfterUpdate } from '../session/stored/format-2.ts'

export interface PlansSetup extends Omit<Surroundings, 'signer' | 'durable' | 'reach' | 'save'> {
  store: Store
  identity: Uint8Array
  discovery?: Discovery
  /** A plan's agreed times have come, gone or moved. */
  booked(record: SessionRecord): void
}

/** How long a plan that is being deleted has to say so. */
const FAREWELL_MS = 3_000

/** The organiser's app may be the only place where a guest can get the result. */
function checkDelivered(session: Session): void {
  const { record } = session
  const { survey } = session.look()
  if (record.role !== 'organiser' || record.terms.keeper || !survey) return
  const waiting = survey.voters.filter(
    (voter) =>
      voter.peer && !voter.skipped && voter.status?.durable !== false && !isInformed(record, survey, voter),
  )
  if (waiting.length > 0)
    throw new InputError(
      `${listed(waiting.map(({ peer = '' }) => session.nameOf(peer)))} may not have the result yet. Keep the plan until they have been online, or cancel it first.`,
    )
}

export class Plans {
  readonly wiring: Wiring
  private readonly sessions = new Map<string, Session>()
  private readonly around: Surroundings

  constructor(private readonly setup: PlansSetup) {
    const { store, identity, network, timing } = setup
    this.wiring = new Wiring({ ...setup, sessions: () => this.all() })
    this.around = {
      ...setup,
      signer: signerOfIdentity(identity),
      durable: store.durable,
      reach: (record) => this.wiring.reach(record),
      save: (record) => this.save(record),
      changed: (id) => {
        void this.wiring.update()
        setup.changed(id)
      },
    }
    for (const name of store.names().filter((each) => each.startsWith('plan-'))) {
      const stored = store.read(name, recordSchema.or(format1Schema))
      if (!stored) continue
      const record = 'presence' in stored ? migrated(stored) : reopenedAfterUpdate(stored)
      if (record !== stored) store.write(name, record)
      this.open(record, this.replicaOf(record))
    }
    network.onLink((link) => answerDoor(link, timing, () => this.all()))
  }

  all(): Session[] {
    return [...this.sessions.values()].sort((a, b) => b.record.createdAt - a.record.createdAt)
  }

  besides(id: string): SessionRecord[] {
    return this.all().flatMap(({ record }) => (record.id === id ? [] : [record]))
  }

  find(id: string): Session | undefined {
    return this.sessions.get(id)
  }

  get(id: string): Session {
    const session = this.find(id)
    if (!session) throw new InputError('There is no such plan here.')
    return session
  }

  /** `records` are those of its board that are already at hand, in the board's order. */
  add(record: SessionRecord, records: BoardRecord[] = []): Session {
    this.save(record)
    const earlier = this.find(record.id)
    earlier?.abandon()
    earlier?.replica.erase()
    const replica = this.replicaOf(record)
    for (const each of records) if (replica.add(each)) replica.place(each.id)
    const session = this.open(record, replica)
    session.settle()
    return session
  }

  /** A session that only reads a board, and of which nothing is stored. Its caller abandons it. */
  visit(record: SessionRecord): Session {
    return new Session(record, new Replica(), { ...this.around, save: () => {}, changed: () => {} })
  }

  /** Tidying away agreed times does not call them off for the others. Any other plan is left first. */
  async delete(id: string): Promise<void> {
    const session = this.get(id)
    const open = !session.ended && !session.record.closed
    if (open && isAgreed(session.record)) checkDelivered(session)
    else if (open) session.update(leaving(session.record, false))
    await session.quiet(FAREWELL_MS)
    if (this.find(id) !== session) return
    session.close()
    this.sessions.delete(id)
    // The board's copy goes first: without the plan's own file, nothing would ever remove it.
    session.replica.erase()
    this.setup.store.remove(`plan-${id}`)
    void this.wiring.update()
  }

  close(): void {
    for (const session of this.sessions.values()) session.close()
    this.sessions.clear()
    this.wiring.close()
  }

  /** With no home, a store would only hold the board in memory a second time. */
  private replicaOf({ id }: SessionRecord): Replica {
    const { store } = this.setup
    return new Replica(store.durable ? store : undefined, `board-${id}`)
  }

  private open(record: SessionRecord, replica: Replica): Session {
    const session = new Session(record, replica, this.around)
    this.sessions.set(record.id, session)
    if (record.self !== this.setup.network.id) this.shelve(session)
    return session
  }

  /** The identity that joined this plan is gone. The plan can still be read, but it cannot go on. */
  private shelve(session: Session): void {
    session.abandon()
    if (session.record.closed || session.look().survey?.current) return
    const title = session.record.terms?.plan.title ?? 'A plan'
    this.setup.store.notices.push(
      `“${title}” belongs to an identity that this home no longer has, and cannot go on.`,
    )
  }

  private save(record: SessionRecord): void {
    const agreed = (each?: SessionRecord): number | undefined => each && agreementsOf(each).at(-1)?.number
    const before = agreed(this.find(record.id)?.record)
    this.setup.store.write(`plan-${record.id}`, record)
    if (agreed(record) !== before) queueMicrotask(() => this.setup.booked(record))
  }
}
