/**
 * A model of ../world.ts that is quick enough for a hundred thousand stories. All that decides anything is the real
 * code: the commands, `next`, the handshake, the board's copy and the views. The shell, the keeper, the cryptography
 * and the solver are stand-ins, and only stories on the real engine try those.
 */
import { createHash } from 'node:crypto'
import { commands } from '../../../../shared/api/api.ts'
import { checked } from '../../../../shared/checked.ts'
import type { PlanView } from '../../../../shared/api/views.ts'
import { Replica } from '../../../board/replica.ts'
import { peerOfPublicKey } from '../../../network/identity.ts'
import { organiserState } from '../../../session/rules/organiser/hosting.ts'
import { leave } from '../../../session/rules/seating.ts'
import { viewOf } from '../../../session/view/plan.ts'
import { Answering } from '../../answering.ts'
import { hostingHandlers } from '../../hosting.ts'
import { Joining } from '../../joining.ts'
import { describe, seededPicker, START } from '../world.ts'
import { ModelKeeper } from './keeper.ts'
import { ModelSession } from './session.ts'

const NO_CALENDARS = { read: async () => ({ busy: [], tentative: [], agreed: [], missing: [] }) }
const answering = new Answering(NO_CALENDARS as never, { values: { profile: { zone: 'UTC' } } } as never)
const MAX_STEPS = 20_000

function copyOf(replica: Replica) {
  const copy = new Replica()
  for (const record of replica.records())
    if (copy.add(record) && replica.isPlaced(record)) copy.place(record.id)
  return copy
}

class ModelPerson {
  readonly peer: string
  online = true
  /** Their home. */
  state
  private replica = new Replica()
  session: ModelSession | undefined
  private shown: { looked: unknown; view: () => PlanView } | undefined
  private readonly handlers

  constructor(
    readonly id: string,
    private readonly world: ModelWorld,
  ) {
    this.peer = peerOfPublicKey(createHash('sha256').update(`${world.seed} ${id}`).digest())
    const now = () => world.clock.now
    const plans = {
      wiring: { borrow() {} },
      find: () => this.session,
      get: () => this.session,
      visit: (state) => new ModelSession(state, new Replica(), world, () => {}),
      add: (state, records = []) => this.add(state, records),
    } as never
    const joining = new Joining(plans, { network: { id: this.peer }, now } as never)
    const relays = [{ address: world.relay.address }]
    this.handlers = {
      ...hostingHandlers(plans, answering),
      createPlan: ({ plan, as, ...hosting }) =>
        this.add(organiserState(plan, as, { self: this.peer, relays, now: now() }, hosting)),
      join: ({ target, as, newDevice }) => joining.join(target, { as, newDevice }, false),
      setPreferences: ({ preferences }) => answering.setPreferences(this.session as never, preferences),
      accept: ({ terms }) => answering.send(this.session as never, terms),
      leave: () => this.session!.update(leave(this.state, false)),
    }
  }

  /** What their screen shows, or last showed. */
  get view() {
    return this.show()?.view()
  }

  /** A view is worked out only if it is read. */
  private show() {
    const looked = this.online && this.session?.look()
    if (looked && looked !== this.shown?.looked) {
      const snapshot = this.session!.snapshot()
      const facts = {
        addresses: [],
        relays: this.state.relays,
        hasPage: false,
        defaults: answering.defaults,
        warnings: [],
      }
      let view
      this.shown = { looked, view: () => (view ??= viewOf(snapshot, facts)) }
    }
    return this.shown
  }

  get lastSend() {
    return this.state?.sends.at(-1)?.id
  }

  start() {
    this.online = true
    if (this.state)
      this.session = new ModelSession(this.state, this.replica, this.world, (state) => this.save(state))
  }

  async quit() {
    if (!this.online) return
    this.show()
    this.online = false
    this.session?.abandon()
    this.world.settle()
  }

  backup() {
    return { state: this.state, replica: copyOf(this.replica) }
  }

  restore({ state, replica }) {
    void this.quit()
    this.state = state
    this.replica = replica
  }

  async call(command: string, payload) {
    try {
      await this.handlers[command](checked(commands[command], payload))
    } finally {
      await this.world.pass(300)
    }
  }

  do(command: string, payload = {}) {
    return this.call(command, { id: this.state.id, ...payload })
  }

  join(invitation: string, more = {}) {
    return this.call('join', { target: { invitation }, as: this.id, ...more })
  }

  private add(state, records = []) {
    this.session?.abandon()
    this.save(state)
    this.replica = new Replica()
    for (const record of records) if (this.replica.add(record)) this.replica.place(record.id)
    this.start()
    return this.session
  }

  private save(state) {
    this.state = state
    this.world.onSave(this, 'plan', state, 'after')
  }
}

export class ModelWorld {
  readonly pick: (count: number) => number
  readonly people: ModelPerson[] = []
  readonly clock = { now: START }
  readonly relay = new ModelKeeper()
  readonly wires = { isCut: (() => false) as (peer: string) => boolean }
  readonly unsettled = new Set<ModelSession>()
  onSave: (...what) => void = () => {}
  onView: (...what) => void = () => {}
  private readonly queue: (() => void)[] = []

  constructor(readonly seed: number) {
    this.pick = seededPicker(seed)
  }

  person(id: string) {
    this.people.push(new ModelPerson(id, this))
    return this.people.at(-1)!
  }

  sessionOf(peer: string) {
    return this.people.find((person) => person.peer === peer && person.online)?.session
  }

  /** Messages between runners keep their order. */
  later(happen: () => void) {
    this.queue.push(happen)
  }

  /** Lets the apps take their steps in a seeded order, until none has any. */
  settle() {
    for (let steps = 0; this.unsettled.size + this.queue.length > 0; steps++) {
      if (steps > MAX_STEPS) throw new Error(`The apps do not settle. ${this.describe()}`)
      // An app deals with a message only once it has taken in all else, as the shell does.
      const session = [...this.unsettled][this.pick(this.unsettled.size || 1)]
      if (this.unsettled.delete(session)) session.step()
      else this.queue.shift()!()
    }
  }

  async pass(ms: number) {
    this.settle()
    this.clock.now += ms
    for (const { online, session } of this.people)
      if (online && session && session.until <= this.clock.now) session.touch()
    this.settle()
    for (const person of this.people) if (person.online && person.lastSend) this.onView(person)
  }

  describe() {
    return this.people.map(describe).join('; ')
  }

  async end() {}
}
