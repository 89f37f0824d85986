/**
 * How runners meet. When a run is due, each streams to the others that are online and says which run it is ready
 * for. Once all name the same, the first of them calls it, and each checks the call against its own board and clock.
 */
import { memoize } from '../../../shared/memoize.ts'
import { listed } from '../../../shared/text.ts'
import { MINUTE } from '../../../shared/time.ts'
import type { PlanProblem } from '../../../shared/views.ts'
import type { Network } from '../../network/network.ts'
import { runnersOf, type Proposal } from '../call.ts'
import { hash, newToken } from '../digest.ts'
import type { Call } from '../records/entries.ts'
import type { Terms } from '../terms.ts'
import { RunnerStreams } from './streams.ts'
import type { Message, MessageOf } from '../messages.ts'
import type { Run, Work } from './run.ts'
import { Runner } from './runner.ts'
import type { Timing } from '../timing.ts'

/** How old a call's instant may be when it arrives. */
const CALL_AGE_MS = 2 * MINUTE
/** How far a peer may raise the number of verdicts at once. */
const MAX_LEAP = 1_000
/** Runners who are ready for different runs for this long are not just a moment apart. */
const DISAGREE_TICKS = 5

export interface Readiness {
  terms: Terms
  /** The run that this app has everything for, and the addresses of those of its runners who are online. */
  proposal?: Proposal
  online: Map<string, string[]>
  /** The highest number signed or read here, and the last run signed. */
  number: number
  signed?: string
  /** That run's verdict has yet to be read. */
  pending: boolean
}

export interface RunsSetup {
  plan: string
  network: Network
  timing: Timing
  now(): number
  nameOf(peer: string): string
  work(call: Call): Work
  /** A peer broke the protocol, or this app failed. */
  halt(kind: 'fault' | 'failed', words: (nameOf: (peer: string) => string) => string): void
  changed(): void
  progressed(): void
}

const termsDigest = memoize((terms: Terms) => hash('terms', terms))

export class Runs {
  readonly streams: RunnerStreams
  readonly runner: Runner
  /** The last run that was signed here. */
  last: Run | undefined
  private readiness: Readiness | undefined
  private readonly states = new Map<string, MessageOf<'state'>>()
  /** How far each linked peer's clock is ahead of this one. */
  private readonly skews = new Map<string, number>()
  private called: (MessageOf<'call'> & { by: string }) | undefined
  private setbacks = 0
  private disagreeTicks = 0
  private pause: NodeJS.Timeout | undefined

  constructor(private readonly setup: RunsSetup) {
    const { plan, network, timing, changed } = setup
    this.runner = new Runner({
      ended: (run) => this.ended(run),
      fault: (peer, reason) => this.blame(peer, reason),
      failed: (reason) => setup.halt('failed', () => `The run failed: ${reason}.`),
    })
    this.streams = new RunnerStreams(plan, network, timing, {
      up: (peer) => {
        this.streams.send(peer, { type: 'ping', clock: setup.now() })
        changed()
      },
      down: (peer) => this.lost(peer),
      unreachable: changed,
      message: (peer, message) => this.hear(peer, message),
      data: (peer, frame) => this.runner.data(peer, frame),
      fault: (peer, reason) => this.blame(peer, reason),
      tick: () => this.tick(),
    })
  }

  /** What keeps linked runners from a run, for as long as it does. */
  get problem(): PlanProblem | undefined {
    const { nameOf, timing } = this.setup
    const terms = this.readiness?.terms
    for (const [peer, state] of this.states)
      if (terms && state.revision === terms.revision && state.terms !== termsDigest(terms))
        return {
          kind: 'mismatch',
          message: `${nameOf(peer)} and you were shown different plans or rosters. Compare safety words before you go on.`,
        }
    for (const [peer, skew] of this.skews) {
      if (Math.abs(skew) <= timing.skewMs) continue
      const minutes = Math.round(Math.abs(skew) / MINUTE).toLocaleString('en')
      return {
        kind: 'failed',
        message: `${nameOf(peer)}’s clock and yours differ by ${minutes} minutes. Set the wrong one right.`,
      }
    }
    return undefined
  }

  /** The linked runners who have long been ready for another run than this app, or for none. */
  get disagreeing(): string[] {
    return this.disagreeTicks >= DISAGREE_TICKS ? this.differing() : []
  }

  aim(readiness: Readiness | undefined): void {
    this.readiness = readiness
    this.streams.want(readiness?.online ?? new Map())
    if (!readiness) {
      this.runner.end()
      return this.streams.close()
    }
    const { terms, proposal, number, signed } = readiness
    const digest = proposal && !this.problem ? hash('proposal', proposal) : undefined
    if (this.called) this.answer(this.called, digest)
    else if (proposal && digest) this.call(proposal, digest, readiness)
    const { run, quit } = this.runner
    if (this.streams.peers().length === 0) return
    const { revision } = terms
    this.streams.publish({
      type: 'state',
      revision,
      terms: termsDigest(terms),
      proposal: digest,
      connected: proposal !== undefined && this.isConnected(proposal),
      number,
      signed,
      running: run?.id,
      quit,
    })
  }

  /** Passed on, since it can overtake the start of the run on its way to others. */
  stop(id: string): void {
    const { run } = this.runner
    if (run?.id !== id || run.stopping) return
    run.stop()
    this.streams.publish({ type: 'stop', run: id })
    this.setup.changed()
  }

  close(): void {
    this.aim(undefined)
    clearTimeout(this.pause)
  }

  private differing(): string[] {
    const { proposal } = this.readiness ?? {}
    if (!proposal || this.runner.run) return []
    const digest = hash('proposal', proposal)
    return this.othersIn(proposal).filter(
      (peer) => this.states.has(peer) && this.states.get(peer)?.proposal !== digest,
    )
  }

  private isConnected(proposal: Proposal): boolean {
    return this.othersIn(proposal).every((peer) => this.streams.to(peer))
  }

  private othersIn(proposal: Proposal): string[] {
    return runnersOf(proposal).filter((peer) => peer !== this.setup.network.id)
  }

  private call(proposal: Proposal, digest: string, own: Readiness): void {
    if (runnersOf(proposal)[0] !== this.setup.network.id || this.runner.run || this.pause) return
    const others = this.othersIn(proposal)
    const states = others.flatMap((peer) => (this.skews.has(peer) && this.states.get(peer)) || [])
    if (
      states.length < others.length ||
      states.some((state) => state.proposal !== digest || !state.connected || state.running)
    )
      return
    // All have signed, so the verdict is on its way, and another run would only use up everyone's consent.
    if (own.pending && states.every(({ signed }) => signed === own.signed)) return
    const ahead = Math.max(0, ...others.map((peer) => this.skews.get(peer) ?? 0))
    const number = 1 + Math.max(own.number, ...states.map((state) => state.number))
    if (number > own.number + MAX_LEAP) return
    const call = { run: newToken(), number, at: this.setup.now() + ahead }
    for (const peer of others) this.streams.send(peer, { type: 'call', ...call, proposal: digest })
    this.begin({ ...proposal, ...call })
  }

  private answer(
    { by, run, number, at, proposal: named }: NonNullable<Runs['called']>,
    digest: string | undefined,
  ): void {
    this.called = undefined
    const { proposal, number: last = Infinity } = this.readiness ?? {}
    const lead = at - this.setup.now()
    const sound =
      proposal &&
      named === digest &&
      runnersOf(proposal)[0] === by &&
      this.isConnected(proposal) &&
      number > last &&
      number <= last + MAX_LEAP &&
      lead > -CALL_AGE_MS &&
      lead < 2 * this.setup.timing.skewMs
    if (sound && !this.runner.run && !this.runner.hasJoined(run)) this.begin({ ...proposal, run, number, at })
    else this.runner.quit = run
  }

  private begin(call: Call): void {
    const { network, timing, work, progressed, changed } = this.setup
    const streamTo = (peer: string): ReturnType<RunnerStreams['to']> => this.streams.to(peer)
    const setup = {
      call,
      self: network.id,
      work: work(call),
      streamTo,
      stallTicks: timing.stallTicks,
      onProgress: progressed,
    }
    const { id, digest } = this.runner.begin(setup)
    for (const peer of this.othersIn(call)) this.streams.send(peer, { type: 'ready', run: id, call: digest })
    this.runner.assemble()
    changed()
  }

  /** Runs that keep being given up are called ever more slowly. */
  private ended(run: Run): void {
    const { timing, changed } = this.setup
    if (run.stage === 'solved') [this.last, this.setbacks] = [run, 0]
    else {
      clearTimeout(this.pause)
      const resume = (): void => {
        this.pause = undefined
        changed()
      }
      this.pause = setTimeout(resume, Math.min(timing.slowestRetryMs, timing.retryMs * 2 ** this.setbacks++))
    }
    changed()
  }

  private hear(peer: string, message: Message): void {
    const { run } = this.runner
    switch (message.type) {
      case 'ping': {
        // A ping that was held up by computing makes a clock look slow, never fast.
        const skew = message.clock - this.setup.now()
        const known = this.skews.get(peer)
        if (run && message.pulse?.run === run.id && run.peers.includes(peer))
          run.watch.hear(run.peers.indexOf(peer), message.pulse)
        if (known !== undefined && (run || Math.abs(skew - known) < MINUTE)) return
        this.skews.set(peer, skew)
        break
      }
      case 'state':
        this.states.set(peer, message)
        if (run?.peers.includes(peer) && message.quit === run.id) this.runner.end()
        break
      case 'call':
        // Its caller has evidently given up any earlier run.
        if (run?.peers[0] === peer) this.runner.end()
        this.called = { ...message, by: peer }
        break
      case 'ready':
        return this.runner.ready(peer, message)
      case 'stop':
        return this.stop(message.run)
      default:
        return this.blame(peer, 'sent a message out of turn')
    }
    this.setup.changed()
  }

  private lost(peer: string): void {
    this.states.delete(peer)
    this.skews.delete(peer)
    if (this.called?.by === peer) this.called = undefined
    this.runner.forget(peer)
    if (this.runner.run?.peers.includes(peer)) this.runner.end()
    this.setup.changed()
  }

  /** Outside a run, misconduct only costs the peer its stream. */
  private blame(peer: string, reason: string): void {
    if (this.runner.run?.peers.includes(peer))
      this.setup.halt('fault', (nameOf) => `${nameOf(peer)} ${reason}.`)
    this.streams.drop(peer)
  }

  private tick(): void {
    const { run } = this.runner
    for (const peer of this.streams.peers())
      if (!run?.peers.includes(peer) && !this.readiness?.online.has(peer)) this.streams.drop(peer)
    this.disagreeTicks = this.differing().length > 0 ? this.disagreeTicks + 1 : 0
    if (this.disagreeTicks === DISAGREE_TICKS) this.setup.changed()
    const pulse = run && { run: run.id, ...run.pulse() }
    for (const peer of this.streams.peers())
      this.streams.send(peer, { type: 'ping', clock: this.setup.now(), pulse })
    if (!run || !pulse) return
    run.watch.hear(run.peers.indexOf(this.setup.network.id), pulse)
    const silent = run.watch.tick()?.map((party) => run.peers[party])
    if (!silent) return
    this.setup.halt('fault', (nameOf) => `The run waited too long for ${listed(silent.map(nameOf))}.`)
    this.runner.end()
  }
}
