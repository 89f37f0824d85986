/**
 * What the organiser's session and a guest's have in common. Each event changes the record or the links;
 * `settle` then works out afresh what should be running, dialled and said. Nothing depends on a message
 * arriving once, so a lost link or a restart needs no recovery code of its own.
 */
import type { Answers } from '../../shared/answers.ts'
import type { RelayAccess } from '../../shared/connection.ts'
import { InputError, messageOf } from '../../shared/errors.ts'
import type { Preferences } from '../../shared/preferences.ts'
import { listed } from '../../shared/text.ts'
import type { Phase } from '../../shared/views.ts'
import type { Link, Network } from '../network/network.ts'
import {
  accepting,
  answering,
  reconsidering,
  spent,
  withdrawing,
  type Fresh,
  type Patch,
} from './acceptance.ts'
import { Alarm } from './alarm.ts'
import type { Target } from './dialer.ts'
import { Links, type LinkEvent } from './links.ts'
import type { Message, MessageOf, Presence } from './messages.ts'
import { digestOf, permit, phaseOf, verdictOf, type Action } from './phase.ts'
import type { SessionRecord } from './record.ts'
import { Runner } from './runner.ts'
import { partyOf, peersOf, rosterDigest } from './terms.ts'
import type { Timing } from './timing.ts'

export interface Reach {
  addresses: string[]
  relays: RelayAccess[]
}

export interface Surroundings {
  network: Network
  timing: Timing
  durable: boolean
  /** How this plan's peers may reach this one. Other plans' relays are none of their business. */
  reach(record: SessionRecord): Reach
  /** A reason from outside the plan why its frozen answers should not be run. */
  objection(record: SessionRecord): string | undefined
  /** Returns once the record is on disk, or throws. */
  save(record: SessionRecord): void
  changed(id: string): void
}

export abstract class Session<R extends SessionRecord = SessionRecord> {
  readonly links: Links
  readonly runner: Runner
  readonly alarm: Alarm
  private readonly ticker: NodeJS.Timeout
  private unsettled = false
  /** Closed for good: it stores and says nothing more. */
  ended = false

  constructor(
    public record: R,
    protected readonly around: Surroundings,
  ) {
    this.alarm = new Alarm({
      armed: () => !this.record.closed && !verdictOf(this.record),
      nameOf: (peer) => this.nameOf(peer),
      raised: (message, notice) => this.halted(message, notice),
    })
    this.runner = new Runner({
      starting: () => this.update({ runs: this.record.runs + 1 }),
      solved: ({ id, digest, terms }, result) =>
        this.update({ prepared: { run: id, terms: digest, revision: terms.revision, result } }),
      fault: (peer, reason) => this.blame(peer, reason),
      mismatch: (peer) => this.alarm.mismatch(peer, record.self),
      failed: (reason) => this.alarm.failure(`The run failed: ${reason}.`),
    })
    this.links = new Links(around.network, around.timing, {
      event: (peer, event) => this.guarded(() => this.onLink(peer, event)),
      data: (peer, frame) => this.runner.data(peer, frame),
      busy: () => this.runner.run !== undefined,
    })
    this.ticker = setInterval(() => this.guarded(() => this.tick()), around.timing.tickMs)
    this.touch()
  }

  /** Answers the first message on a link that names this plan. */
  abstract greet(link: Link, message: MessageOf<'hello' | 'peek'>): void
  abstract leave(retry: boolean): void
  /** Handles a message that only this role may receive. False means that it is out of turn. */
  protected abstract hear(peer: string, message: Message): boolean
  /** Starts and ends runs, and publishes this role's part. */
  protected abstract act(): void
  protected abstract targets(): Map<string, Target>
  /** The party that a solved run is waiting for. */
  protected abstract confirmer(): number | undefined
  protected abstract lost(peer: string): void
  protected abstract turnedAway(peer: string, answer: Message): void

  get phase(): Phase {
    return phaseOf(this.record, this.runner.run !== undefined)
  }

  /** The rest of the roster. */
  get others(): string[] {
    const { terms, self } = this.record
    return terms ? peersOf(terms).filter((peer) => peer !== self) : []
  }

  setPreferences(preferences: Preferences): void {
    this.permit('answer')
    this.update(answering(this.record, preferences))
  }

  reconsider(answers: Answers): void {
    const patch = reconsidering(this.record, answers)
    if (!patch) return
    this.permit('answer')
    this.update(patch)
  }

  accept(digest: string, fresh: Fresh): void {
    this.permit('accept')
    const { terms } = this.record
    if (!terms || digest !== digestOf(this.record))
      throw new InputError(
        'The plan, the roster or someone’s answers have just changed. Look again, then accept.',
      )
    this.update(accepting(this.record, terms, fresh))
    this.alarm.clear()
  }

  withdraw(why: string): void {
    if (this.phase === 'waiting' && !this.ended) this.update(withdrawing(why))
  }

  stop(): void {
    const { run } = this.runner
    if (!run) return
    run.stop()
    this.links.publish(this.others, { type: 'stop', run: run.id })
    this.touch()
  }

  /** Settles once the present event is handled. */
  touch(): void {
    if (this.unsettled) return
    this.unsettled = true
    queueMicrotask(() => this.settle())
  }

  /** Says what is still unsaid, and goes quiet. */
  close(): void {
    this.settle()
    this.ended = true
    clearInterval(this.ticker)
    this.runner.end()
    this.links.close()
  }

  protected permit(action: Action): void {
    permit(action, this.record, this.runner.run !== undefined)
  }

  /** Stores first. If that fails, nothing has changed and nobody is told otherwise. */
  protected update(patch: Patch | Partial<R>): void {
    if (this.ended) throw new InputError('This plan is no longer open here.')
    const record = { ...this.record, ...patch }
    this.around.save(record)
    this.record = record
    this.touch()
  }

  protected get willing(): boolean {
    return this.phase === 'waiting' && !this.alarm.problem && !this.objection
  }

  private get objection(): string | undefined {
    return spent(this.record) ?? this.around.objection(this.record)
  }

  protected get linked(): boolean {
    return this.others.every((peer) => this.links.to(peer))
  }

  protected presence(): Presence {
    return {
      addresses: this.around.reach(this.record).addresses,
      durable: this.around.durable,
      accepted: this.alarm.problem ? undefined : this.record.accepted?.terms,
      holds: this.record.decided?.run,
    }
  }

  nameOf(peer: string): string {
    const { terms } = this.record
    return terms?.plan.participants[partyOf(terms, peer)]?.name ?? 'The organiser'
  }

  protected beginRun(id: string): void {
    const { terms, frozen, self } = this.record
    const digest = digestOf(this.record)
    if (!terms || !frozen || !digest) return
    this.runner.begin({
      id,
      terms,
      digest,
      self: partyOf(terms, self),
      answers: frozen.answers,
      links: peersOf(terms).map((peer) => this.links.to(peer)),
      stallTicks: this.around.timing.stallTicks,
      onProgress: () => this.around.changed(this.record.id),
    })
    for (const peer of this.others) this.links.send(peer, { type: 'ready', run: id, terms: digest })
    this.runner.assemble()
  }

  /** Makes the stored result final, and so shows it. */
  protected decide(): void {
    const { prepared } = this.record
    if (!prepared) return
    const stats = {
      ...prepared.result.stats,
      solveMs: this.runner.run?.elapsedMs ?? prepared.result.stats.solveMs,
    }
    this.update({
      prepared: undefined,
      decided: { ...prepared, result: { ...prepared.result, stats } },
      change: undefined,
    })
    this.alarm.clear()
    this.runner.end()
  }

  protected repeatDecision(): void {
    const { decided } = this.record
    if (decided) this.links.publish(this.others, { type: 'decided', run: decided.run })
  }

  /** Whether a peer's misconduct concerns the user, or only costs it the link. */
  protected matters(peer: string): boolean {
    return this.others.includes(peer)
  }

  protected blame(peer: string, reason: string): void {
    if (this.matters(peer)) this.alarm.fault(`${this.nameOf(peer)} ${reason}.`)
    this.links.drop(peer)
  }

  private halted(message: string, notice: Message | undefined): void {
    this.runner.end()
    this.touch()
    if (notice) for (const peer of this.others) this.links.send(peer, notice)
    if (this.record.accepted) this.guarded(() => this.update(withdrawing(message)))
  }

  private guarded(work: () => void): void {
    if (this.ended) return
    try {
      work()
    } catch (error) {
      this.alarm.failure(messageOf(error))
    }
  }

  private onLink(peer: string, event: LinkEvent): void {
    if (event.type === 'message') this.onMessage(peer, event.message)
    else if (event.type === 'fault') this.blame(peer, event.reason)
    else if (event.type === 'turned-away') this.turnedAway(peer, event.message)
    else if (event.type === 'down') {
      this.runner.forget(peer)
      this.alarm.hearSeen(peer, undefined)
      this.lost(peer)
    }
    if (event.type !== 'message' || event.message.type !== 'ping') this.touch()
  }

  private onMessage(peer: string, message: Message): void {
    const { run } = this.runner
    if (this.hear(peer, message)) return
    if (!this.others.includes(peer))
      return message.type === 'ping' ? undefined : this.blame(peer, 'spoke out of turn')
    switch (message.type) {
      case 'ping':
        if (run && message.pulse?.run === run.id) run.watch.hear(partyOf(run.terms, peer), message.pulse)
        return
      case 'seen':
        return this.alarm.hearSeen(peer, message)
      case 'ready':
        return this.runner.ready(peer, message)
      case 'stop':
        // Passed on, since it can overtake the start of the run on its way to others.
        return message.run === run?.id ? this.stop() : undefined
      case 'halt':
        return this.alarm.hearHalt(peer, message)
      default:
        return this.blame(peer, 'sent a message out of turn')
    }
  }

  private tick(): void {
    this.links.tick()
    const { run } = this.runner
    const pulse = run && { run: run.id, ...run.pulse(this.confirmer()) }
    for (const peer of this.links.peers()) this.links.send(peer, { type: 'ping', pulse })
    if (!run || !pulse) return
    run.watch.hear(partyOf(run.terms, this.record.self), pulse)
    const silent = run.watch.tick()?.map((party) => run.terms.plan.participants[party].name)
    if (silent) this.alarm.fault(`The run waited too long for ${listed(silent)}.`)
  }

  private settle(): void {
    if (this.ended) return
    this.unsettled = false
    this.guarded(() => {
      if (this.record.closed || this.runner.run?.digest !== digestOf(this.record)) this.runner.end()

      this.act()
      const objection = this.phase === 'waiting' && this.objection
      if (objection) this.withdraw(objection)
      const { id, self, terms, closed } = this.record
      if (!terms || closed) return
      const seen = { type: 'seen', revision: terms.revision, roster: rosterDigest(id, terms) } as const
      this.links.publish(this.others, seen)
      this.alarm.compare(self, seen)
    })
    this.links.want(this.targets())
    this.around.changed(this.record.id)
  }
}
