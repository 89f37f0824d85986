/** The model's stand-in for the shell. It asks the real `next` and the real handshake, and carries out their steps at once. */
import type { Replica } from '../../../board/replica.ts'
import { readinessOf } from '../../../session/rules/contacts.ts'
import { hash, newToken } from '../../../session/records/digest.ts'
import { handle, NO_HANDSHAKE, type Event, type Readiness } from '../../../session/rules/handshake.ts'
import { isAtRest, next } from '../../../session/rules/next.ts'
import { nextVersion } from '../../../session/rules/other-copy.ts'
import { consentToken, overviewOf } from '../../../session/rules/overview.ts'
import { Contents } from '../../../session/records/contents.ts'
import { slotName } from '../../../session/records/entries.ts'
import type { SessionState } from '../../../session/model/state.ts'
import { TIMING } from '../../../session/rules/timing.ts'
import { nameOf } from '../../../session/view/snapshot.ts'
import type { ModelRecord } from './keeper.ts'
import { inputsOf, readVerdict, signPart } from './runs.ts'
import type { ModelWorld } from './world.ts'

let records = 0

export class ModelSession {
  readonly access = { attempts: { relays: [] }, deniedBy: undefined as 'relay' | undefined, hurry() {} }
  ended = false
  /** When it next has something to do by itself. */
  until = Infinity
  handshake = NO_HANDSHAKE
  /** What it brings to the run that it has joined. */
  inputs
  /** By the id of their record, the contents of those that it has opened. */
  readonly unsealed = new Map()
  private readiness: Readiness | undefined
  private readonly opened = new Map()
  private looked
  private read

  constructor(
    public state: SessionState,
    readonly replica: Replica,
    private readonly world: ModelWorld,
    private readonly save: (state: SessionState) => void,
  ) {
    if (!world.wires.isCut(state.self)) world.relay.open(this)
    this.touch()
  }

  look() {
    if (this.looked) return this.looked
    const { state, replica, opened, world } = this
    const reached = world.relay.readers.has(this)
    const present = reached ? [...world.relay.readers].map((reader) => reader.state.self) : [state.self]
    const situation = {
      state,
      contents: this.contents(),
      now: world.clock.now,
      present,
      opened,
      delivered: replica
        .records()
        .every((record) => record.writer !== state.self || replica.isPlaced(record)),
      keeper: {
        reached,
        tried: true,
        relay: reached ? { address: world.relay.address } : undefined,
        deniedBy: this.access.deniedBy,
      },
      own: { addresses: [], durable: true, running: this.handshake.run?.call.run, checkingCalendars: false },
    }
    return (this.looked = { situation, overview: overviewOf(situation) })
  }

  snapshot() {
    const looked = this.look()
    const atRest = isAtRest(looked.situation)
    return {
      ...looked,
      atRest,
      setAside: [],
      attempts: {},
      disagreeing: [],
      contactWith: () => ({}),
    }
  }

  covers = (token: string) => token === consentToken(this.look().overview)
  nameOf = (peer: string) => nameOf(this.look(), peer)
  quiet = async () => this.world.settle()

  update(state: SessionState) {
    if (state === this.state) return
    const hasNewLink = state.links !== this.state.links
    this.save((this.state = state))
    if (hasNewLink && this.access.deniedBy) this.world.relay.open(this)
    this.touch()
  }

  touch() {
    this.looked = undefined
    this.world.unsettled.add(this)
  }

  receive(record: ModelRecord) {
    const { revision } = this.replica
    this.replica.add(record)
    this.replica.place(record.id)
    if (this.replica.revision !== revision) this.touch()
  }

  abandon() {
    this.ended = true
    this.world.relay.close(this)
    for (const peer of Object.keys(this.handshake.peers))
      this.world.sessionOf(peer)?.dispatch({ type: 'disconnected', peer: this.state.self })
  }

  /** Takes one step. Whoever changes anything is asked again, so the apps' steps interleave. */
  step() {
    if (this.ended) return
    const { situation, overview } = this.look()
    const step = next(situation, overview)
    if (step.type === 'wait') return this.wait(step)
    if (step.type === 'store') this.update(step.state)
    else if (step.type === 'post') this.post(step.posts)
    else if (step.type === 'read') this.update(readVerdict(this.state, step.verdict, overview))
    else if (step.type === 'seal') this.post(this.envelopeOf(step.sealing))
    else if (step.type === 'note') this.post([{ ...step.note, secret: this.state.key, sealed: step.note }])
    else {
      for (const { id, pieces } of step.shares) this.open(id, pieces[0].sealed)
      for (const { id, sealed } of step.notes) this.open(id, sealed)
    }
    this.touch()
  }

  settle() {
    this.world.settle()
  }

  dispatch(event: Event) {
    const { world, readiness } = this
    const { self } = this.state
    if (this.ended || ('peer' in event && event.type !== 'connected' && !this.handshake.peers[event.peer]))
      return
    const context = { self, now: world.clock.now, timing: TIMING, readiness, newRunId: newToken }
    const { handshake, effects } = handle(this.handshake, event, context)
    if (event.type !== 'refresh' || handshake.run?.call !== this.handshake.run?.call) this.touch()
    this.handshake = handshake
    for (const effect of effects) {
      const other = 'peer' in effect ? world.sessionOf(effect.peer) : undefined
      if (effect.type === 'send')
        world.later(() => other?.dispatch({ type: 'message', peer: self, message: effect.message }))
      else if (effect.type === 'disconnect')
        world.later(() => other?.dispatch({ type: 'disconnected', peer: self }))
      else if (effect.type === 'pause') world.later(() => this.dispatch({ type: 'resume' }))
      else if (effect.type === 'prepare') this.inputs = inputsOf(effect.call, this)
      else if (effect.type === 'solve') world.later(() => this.solve())
      else if (effect.type === 'blame') throw new Error(`An honest runner was blamed: it ${effect.reason}`)
    }
  }

  private solve() {
    if (this.handshake.run?.stage !== 'solving') return
    const inputs = this.inputs.runners.map((peer) => this.world.sessionOf(peer)?.inputs)
    this.dispatch({ type: 'solved' })
    this.update(signPart(this.state, this.inputs, inputs))
    this.dispatch({ type: 'signed' })
  }

  private wait({ until = Infinity, run }) {
    const { situation, overview } = this.look()
    this.until = until
    this.readiness = overview && readinessOf(situation, overview, run)
    for (const peer of this.readiness?.online.keys() ?? []) {
      const other = this.world.sessionOf(peer)
      if (
        this.handshake.peers[peer] ||
        !other?.readiness?.online.has(this.state.self) ||
        other.handshake.peers[this.state.self]
      )
        continue
      this.dispatch({ type: 'connected', peer })
      other.dispatch({ type: 'connected', peer: this.state.self })
    }
    if (Object.keys(this.handshake.peers).length > 0) this.dispatch({ type: 'refresh' })
  }

  private open(id: string, { key, content }) {
    const fits = key === this.state.keys.public
    this.opened.set(id, fits ? Buffer.from(JSON.stringify(content)) : undefined)
    if (fits) this.unsealed.set(id, content)
  }

  /** Each holder's "share" is the whole answer. The model shows which answers count, and nothing about privacy. */
  private envelopeOf({ answer: unshared, plan, answers }) {
    const answer = { ...unshared, sharing: `${records}` }
    const secret = this.state.key
    const shares = answer.sent.sealedTo.map(({ peer, key }, place) => ({
      entry: { kind: 'share', answer: hash('answer', answer), place, piece: 0, pieces: 1 },
      secret,
      reader: peer,
      sealed: {
        key,
        content: Object.fromEntries(plan.meetings.map(({ id }, at) => [id, answers.starts[at]])),
      },
    }))
    return [...shares, { entry: answer, secret }]
  }

  private post(posts) {
    const { replica, world } = this
    const writer = this.state.self
    const own = replica.records().filter((record) => record.writer === writer)
    const version = nextVersion(this.look().situation, Math.max(0, ...own.map((record) => record.version)))
    const made = posts.map(({ entry, charter, secret, reader, sealed }) => {
      const slot = charter ? 'charter' : `${secret} ${slotName(entry)}`
      return {
        id: `${records++}`,
        writer,
        slot,
        version,
        reader,
        entry,
        charter,
        secret,
        sealed,
        sealedBytes: 1,
      }
    })
    replica.commit(made)
    for (const record of made) world.relay.post(record, this)
  }

  private contents() {
    const { state, replica } = this
    if (
      this.read?.revision === replica.revision &&
      this.read.key === state.key &&
      this.read.links === state.links
    )
      return this.read.contents
    const contents = new Contents()
    for (const record of replica.records()) {
      if (record.charter) contents.charter = record.charter
      else if (record.secret === state.key || state.links.some(({ secret }) => secret === record.secret))
        contents.add(record)
    }
    this.read = { revision: replica.revision, key: state.key, links: state.links, contents }
    return contents
  }
}
