/** Real engines in real homes, on simulated wires and clocks, in an order that a seed decides. */
import { createHash } from 'node:crypto'
import { setImmediate as turn } from 'node:timers/promises'
import * as z from 'zod'
import type { PlanView } from '../../../shared/api/views.ts'
import { Keeper } from '../../board/keeper.ts'
import { decodeFrame } from '../../board/messages.ts'
import { signerOfIdentity } from '../../board/signing.ts'
import { peerOfPublicKey } from '../../network/identity.ts'
import { decode } from '../../session/model/messages.ts'
import type { SessionState } from '../../session/model/state.ts'
import { TIMING } from '../../session/rules/timing.ts'
import { Home } from '../../store/home.ts'
import { LiveCalendars } from '../calendars/live.ts'
import type { Connection } from '../connection.ts'
import { Core } from '../core.ts'
import { Mail } from '../mail/index.ts'
import { Settings } from '../settings.ts'
import { Clock } from './clock.ts'
import { backUp, Disk, restore, type Backup } from './disk.ts'
import { usePlainHpke } from './plain-hpke.ts'
import { preferring } from './plans.ts'
import { Relay } from './relay.ts'
import { Wires, type Node } from './wires.ts'

export const START = Date.parse('2027-01-01')
/** How long the network takes to notice that a peer has gone without a word. */
const DEAD_MS = 60_000
export const NO_PROXY = {
  handlers: {},
  onChange() {},
  view: () => ({ source: 'none', needsLogin: false }),
} as unknown as Connection

/** The code that a story runs. builds.ts makes the same with a guard cut out. */
export const TODAY = { Core, Home, Settings, Keeper, usePlainHpke }
export type Release = typeof TODAY

const hash = (text: string) => createHash('sha256').update(text).digest()

/** A message's type, or "data" for a solver's frame. */
export const kindOf = (frame: Uint8Array) => (decode(frame) ?? decodeFrame(frame))?.type ?? 'data'

export class Person {
  readonly identity: Buffer
  readonly peer: string
  private readonly folder: string
  /** Their files as a test reads and edits them, beside the app and without its lock. */
  readonly disk: Home
  /** How far their clock is ahead. */
  skew = 0
  node!: Node
  /** Set a moment after a start, once the home is open. */
  core!: Core
  private opening: Promise<Core> | undefined
  private home: Home | undefined
  /** The latest that their screen has shown of each plan. */
  readonly views = new Map<string, PlanView>()

  constructor(
    readonly id: string,
    private readonly world: World,
    private readonly relays: { address: string }[],
  ) {
    this.identity = Buffer.concat([Buffer.alloc(4), hash(`${world.seed} ${id}`)])
    this.peer = signerOfIdentity(this.identity).id
    this.folder = world.disk.newFolder()
    this.disk = Home.within(this.folder, undefined)
    this.start()
  }

  get view() {
    return [...this.views.values()].at(-1)!
  }

  get online() {
    return this.node.alive
  }

  /** Their latest plan as it is stored. */
  get state() {
    return this.disk.read(`plan-${this.view?.id}`, z.unknown()) as SessionState
  }

  /** Edits that while the app is closed. */
  set state(state: SessionState) {
    this.disk.write(`plan-${state.id}`, state)
  }

  get lastSend() {
    return this.state?.sends.at(-1)?.id
  }

  /** The session of their latest plan, for tests that play a changed app. */
  get session() {
    return this.core['plans'].get(this.view.id)
  }

  /** Everything on their disk, as text. */
  get stored() {
    return JSON.stringify(this.disk.names().map((name) => this.disk.read(name, z.unknown())))
  }

  /** Resolves once the home is open, with no time passed. */
  async start() {
    this.node = this.world.wires.node(this.peer)
    this.opening = this.open(this.node, this.opening)
    await this.opening
  }

  private async open(node: Node, before?: Promise<Core>) {
    const { world, identity, relays } = this
    const { Core, Home, Settings } = world.release
    await before
    // The system ends a killed app's lock.
    this.home?.close()
    const home = (this.home = await Home.open(this.folder))
    const store = Object.assign(Object.create(home), {
      write: (name, data) => {
        if (node.alive) world.onSave(this, name, data, 'before')
        if (node.alive) home.write(name, data)
        if (node.alive) world.onSave(this, name, data, 'after')
      },
      remove: (name) => node.alive && home.remove(name),
    })
    const now = () => Date.now() + this.skew
    const parts = { identity, store, network: node, relays, connection: NO_PROXY, timing: TIMING, now }
    this.core = new Core({
      ...parts,
      liveCalendars: new LiveCalendars(),
      startMail: (setup) => new Mail(setup),
      settings: new Settings(store),
    })
    this.core.subscribe((event) => {
      if (!node.alive) return
      if (event.type === 'deleted') this.views.delete(event.id)
      if (event.type !== 'plan') return
      this.views.set(event.plan.id, event.plan)
      world.onView(this, event.plan)
    })
    return this.core
  }

  /** From this instant it writes and says nothing, and some of what it sent last is lost. */
  kill({ silently = false } = {}) {
    const { node, world } = this
    node.alive = false
    for (const end of world.wires.ends.filter((each) => each.node === node)) {
      end.flight.length = world.pick(end.flight.length + 1)
      if (silently) setTimeout(() => end.other.close(), DEAD_MS)
      else end.reset()
    }
    void this.close()
  }

  /** A copy of their home. */
  backup() {
    return backUp(this.folder)
  }

  /** Puts such a copy in the home's place, and leaves the app closed. */
  restore(backup: Backup) {
    if (this.online) this.kill()
    restore(this.folder, backup)
  }

  async close() {
    await (await this.opening!).close()
  }

  /** Closes the app in good order. */
  async quit() {
    await this.world.await(this.close())
  }

  /** Opens the app again, and lets it do what it can. */
  async return() {
    this.start()
    await this.world.pass(3_000)
    return this.view
  }

  /** Gives a command, and lets no time pass. */
  async begin(command, payload = {}) {
    return (await this.opening!).call(command, payload)
  }

  call(command, payload = {}) {
    return this.world.await(this.begin(command, payload))
  }

  /** A command on their latest plan. */
  async do(command, payload = {}) {
    return this.call(command, { id: this.view.id, ...payload })
  }

  join(invitation: string, more = {}) {
    return this.call('join', { target: { invitation }, as: this.id, ...more })
  }

  /** Gives these costs, if any, and presses Send. */
  async send(costs?: (number | 'never')[], more = {}) {
    if (costs) await this.do('setPreferences', preferring(...costs))
    await this.do('accept', { terms: this.view.terms, ...more })
    return this.view
  }
}

export class World {
  readonly wires = new Wires()
  readonly people: Person[] = []
  readonly disk = new Disk()
  readonly clock = new Clock(START)
  readonly relay: Relay
  onSave: (person: Person, name: string, data: SessionState, when: 'before' | 'after') => void = () => {}
  onView: (person: Person, view: PlanView) => void = () => {}
  /** Whether time must stand still while real files are read. */
  readsFiles = false
  readonly pick: (count: number) => number
  private readonly restoreHpke: (() => void)[]

  constructor(
    readonly seed: number | string = 1,
    readonly release = TODAY,
  ) {
    // A test that plays a changed app seals with today's code, whatever the apps run.
    this.restoreHpke = [...new Set([TODAY, release])].map((each) => each.usePlainHpke())
    this.pick = seededPicker(seed)
    this.relay = new Relay(this.wires.node(peerOfPublicKey(hash('relay'))), release)
  }

  person(id: string, { relay = false } = {}) {
    const person = new Person(id, this, relay ? [{ address: this.relay.address }] : [])
    this.people.push(person)
    return person
  }

  /** Runs until the condition holds, and fails after that many simulated milliseconds. */
  async until(condition: () => unknown, limitMs = 600_000) {
    const deadline = Date.now() + limitMs
    for (await turn(); !condition(); await turn()) {
      if (this.readsFiles && process.getActiveResourcesInfo().some((kind) => /^(FSReq|CloseReq)/.test(kind)))
        continue
      if (this.wires.step(this.pick)) this.clock.advance(this.clock.now + 1)
      else if (!(await this.isIdle()) || this.clock.advance(deadline)) continue
      else throw new Error(`Stuck with seed ${this.seed}. ${this.describe()}`)
    }
  }

  describe() {
    return this.people.map(describe).join('; ')
  }

  async pass(ms: number) {
    let passed = false
    setTimeout(() => (passed = true), ms)
    await this.until(() => passed, ms + 1)
  }

  async await<T>(promise: Promise<T>) {
    let settled = false
    const settle = () => (settled = true)
    promise.then(settle, settle)
    await this.until(() => settled)
    await this.pass(300)
    return promise
  }

  async end() {
    await Promise.all(this.people.splice(0).map((person) => person.close()))
    await turn()
    this.clock.stop()
    this.disk.erase()
    for (const restoreHpke of this.restoreHpke) restoreHpke()
  }

  /** A solver that is computing gives the event loop a turn now and then, and time must not run on meanwhile. */
  private async isIdle() {
    await turn()
    return !this.wires.ends.some((end) => end.deliverable)
  }
}

/** Each call gives a whole number below `count`. */
export function seededPicker(seed: number | string) {
  let state = hash(`${seed}`).readUInt32BE() | 1
  return (count: number) => {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return (state >>> 0) % count
  }
}

export function describe({ id, view, online }: Person) {
  return `${id}${online ? '' : ' (off)'}: ${view?.phase} ${JSON.stringify([view?.waitsFor, view?.problem?.message, view?.change])}`
}
