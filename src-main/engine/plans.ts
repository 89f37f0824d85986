/** The sessions of one home, and what they need of the network between them. */
import type { RelayAccess } from '../../shared/connection.ts'
import { InputError } from '../../shared/errors.ts'
import { listed } from '../../shared/text.ts'
import type { Announcement, Discovery, Network } from '../network/network.ts'
import { answerDoor } from '../session/door.ts'
import { Guest } from '../session/guest.ts'
import { MAX_ADDRESSES } from '../session/messages.ts'
import { Organiser } from '../session/organiser.ts'
import { isAtRest, isScheduled, uninformedIn } from '../session/phase.ts'
import { recordSchema, type SessionRecord } from '../session/record.ts'
import type { Reach, Session, Surroundings } from '../session/session.ts'
import { isWhole, partyOf } from '../session/terms.ts'
import type { Timing } from '../session/timing.ts'
import type { Store } from '../store/store.ts'
import { clashes, doubleOffer } from './bookings.ts'

export interface PlansSetup {
  store: Store
  network: Network
  discovery?: Discovery
  timing: Timing
  /** The user's own relays. */
  relays(): RelayAccess[]
  changed(id: string): void
  notify(notices: string[]): void
}

const BORROW_MS = 300_000

function distinct(relays: RelayAccess[]): RelayAccess[] {
  return [...new Map(relays.map((relay) => [relay.address, relay])).values()]
}

/** The organiser may be the only one who can tell a guest that the result is final. */
function checkDelivered(session: Session): void {
  const { record } = session
  const waiting =
    record.role === 'organiser' ? uninformedIn(record).filter((peer) => record.presence[peer]?.durable) : []
  if (waiting.length > 0)
    throw new InputError(
      `${listed(waiting.map((peer) => session.nameOf(peer)))} may not have the result yet. Keep the plan until they have been online, or cancel it first.`,
    )
}

export class Plans {
  private readonly sessions = new Map<string, Session>()
  private readonly around: Surroundings
  /** The relays of invitations that are being looked at. */
  private readonly borrowed = new Map<string, { relay: RelayAccess; giveBack: NodeJS.Timeout }>()
  private lastWiring = ''
  private wired: Promise<void> = Promise.resolve()

  constructor(private readonly setup: PlansSetup) {
    const { store, network, timing } = setup
    this.around = {
      network,
      timing,
      durable: store.durable,
      reach: (record) => this.reach(record),
      objection: (record) => doubleOffer(record, this.besides(record.id)),
      save: (record) => this.save(record),
      changed: (id) => {
        void this.wire()
        setup.changed(id)
      },
    }
    for (const name of store.names().filter((each) => each.startsWith('plan-'))) {
      const record = store.read(name, recordSchema)
      if (record) this.open(record)
    }
    network.onLink((link) => answerDoor(link, timing, (id) => this.find(id)))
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

  hosted(id: string): Organiser {
    const session = this.get(id)
    if (!(session instanceof Organiser)) throw new InputError('Only the organiser can do that.')
    return session
  }

  add(record: SessionRecord): Session {
    this.find(record.id)?.close()
    this.save(record)
    return this.open(record)
  }

  /** Tidying away agreed times does not call them off for the others. Any other plan is left first. */
  delete(id: string): void {
    const session = this.get(id)
    const open = !session.ended && !session.record.closed
    if (open && isScheduled(session.record)) checkDelivered(session)
    else if (open) session.leave(false)
    session.close()
    this.sessions.delete(id)
    this.setup.store.remove(`plan-${id}`)
    void this.wire()
  }

  reach(record: SessionRecord): Reach {
    const relays = distinct([...record.relays, ...this.setup.relays()])
    const isOurs = (address: string): boolean =>
      !address.includes('/p2p-circuit') || relays.some((relay) => address.startsWith(relay.address))
    return { relays, addresses: this.setup.network.addresses().filter(isOurs).slice(0, MAX_ADDRESSES) }
  }

  /** Holds a place at an invitation's relays for long enough to look at it, pick a seat and join. */
  borrow(relays: RelayAccess[]): void {
    for (const relay of relays) {
      clearTimeout(this.borrowed.get(relay.address)?.giveBack)
      const giveBack = setTimeout(() => {
        this.borrowed.delete(relay.address)
        void this.wire()
      }, BORROW_MS)
      this.borrowed.set(relay.address, { relay, giveBack })
    }
    void this.wire()
  }

  /** Tells the network whom and what the plans need. Resolves when each relay has been tried. */
  wire(): Promise<void> {
    const { network, discovery } = this.setup
    const live = this.all().filter(({ record }) => !isAtRest(record))
    const admitted = live.flatMap((session) => session.others)
    const relays = distinct([
      ...live.flatMap(({ record }) => record.relays),
      ...[...this.borrowed.values()].map(({ relay }) => relay),
      ...this.setup.relays(),
    ])
    const announcements = live.flatMap(({ record }): Announcement[] => {
      if (record.role !== 'organiser' || !record.announce || record.closed || isWhole(record.terms)) return []
      const { title, participants } = record.terms.plan
      return [{ plan: record.id, title, organiser: participants[partyOf(record.terms, record.self)].name }]
    })
    const wiring = JSON.stringify([admitted, relays, announcements])
    if (wiring !== this.lastWiring) {
      this.lastWiring = wiring
      network.setAdmitted(admitted)
      discovery?.announce(announcements)
      this.wired = network.setRelays(relays)
    }
    return this.wired
  }

  close(): void {
    for (const session of this.sessions.values()) session.close()
    this.sessions.clear()
    for (const { giveBack } of this.borrowed.values()) clearTimeout(giveBack)
  }

  private open(record: SessionRecord): Session {
    const session =
      record.role === 'organiser' ? new Organiser(record, this.around) : new Guest(record, this.around)
    this.sessions.set(record.id, session)
    if (record.self !== this.setup.network.id) this.shelve(session)
    return session
  }

  /** The identity that joined this plan is gone. The plan can still be read, but it cannot go on. */
  private shelve(session: Session): void {
    session.close()
    if (session.phase === 'done' || session.phase === 'closed') return
    const title = session.record.terms?.plan.title ?? 'A plan'
    this.setup.store.notices.push(
      `“${title}” belongs to an identity that this home no longer has, and cannot go on.`,
    )
  }

  private save(record: SessionRecord): void {
    const before = this.find(record.id)?.record.decided
    this.setup.store.write(`plan-${record.id}`, record)
    if (!record.decided || record.decided === before) return
    this.setup.notify(clashes(record, this.besides(record.id)))
    for (const session of this.sessions.values()) session.touch()
  }
}
